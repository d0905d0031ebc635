// Which day it is, on a tablet whose clock may be wrong: one misdated record can move a decision.

import { DAY_MS } from "./days";
import { localDay } from "./record";

// No tablet ran this app before it was written.
const EARLIEST_MOMENT = Date.UTC(2026, 0, 1);
const JUST_HEARD_MS = 600_000;
// Beyond this, a clock that has jumped ahead is likelier than a season with no sync.
const LONGEST_SILENCE_MS = 180 * DAY_MS;

/** The last sync, in milliseconds. */
export interface Hearing {
  /** By the tablet's clock. */
  heardAt: number;
  /** How far the tablet's clock was ahead of the server's. */
  clockError: number;
}

export interface Reckoning {
  day: string;
  /** If not, the technician must confirm it. */
  sure: boolean;
}

export function reckonDay(hearing: Hearing | undefined, now = Date.now()): Reckoning {
  if (!hearing) return { day: localDay(now), sure: now >= EARLIEST_MOMENT };
  const { heardAt, clockError } = hearing;
  const wasWrong = Math.abs(clockError) >= DAY_MS;
  const corrected = wasWrong ? now - clockError : now;
  if (Math.abs(now - heardAt) < JUST_HEARD_MS) return { day: localDay(corrected), sure: true };

  // A clock that was wrong either still is, by as much, or has been put right.
  const lastKnown = heardAt - clockError;
  const readings = wasWrong ? [corrected, now] : [now];
  const possible = readings.filter((moment) => moment > lastKnown - DAY_MS);
  const likely = possible.filter((moment) => moment < lastKnown + LONGEST_SILENCE_MS);
  // A clock that was reset once restarts at each flat battery, so it measures no time either.
  const sure = likely.length === 1 && now >= Math.min(EARLIEST_MOMENT, lastKnown);
  return { day: localDay(likely[0] ?? possible[0] ?? lastKnown), sure };
}
