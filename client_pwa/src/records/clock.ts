// Which day it is, when either clock may be wrong: one misdated record can move a decision.

import { prefer, preference } from "../preferences";
import { DAY_MS } from "./days";
import { localDay } from "./record";

// No tablet ran this app before it was written.
const EARLIEST_MOMENT = Date.UTC(2026, 0, 1);
const JUST_HEARD_MS = 600_000;
const APART_MS = 3_600_000;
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

export type Clock = "tablet" | "server";

export function areApart({ clockError }: Hearing): boolean {
  return Math.abs(clockError) > APART_MS;
}

/** The technician's answer. It holds for as long as the clocks stay as far apart. */
export function trust(clock: Clock, { clockError }: Hearing): void {
  prefer("clock", `${clock} ${clockError}`);
}

/** Which of two clocks that are apart to go by, if that is known. */
export function trustedClock({ heardAt, clockError }: Hearing): Clock | undefined {
  const [answer, answeredError] = preference("clock")?.split(" ") ?? [];
  if (Math.abs(Number(answeredError) - clockError) < APART_MS) return answer as Clock;
  if (heardAt < EARLIEST_MOMENT) return "server";
  if (heardAt - clockError < EARLIEST_MOMENT) return "tablet";
  // A wrong year is plain on the form and is flagged, so it need not hold up the work.
  return Math.abs(clockError) > LONGEST_SILENCE_MS ? "server" : undefined;
}

export function reckonDay(hearing: Hearing | undefined, now = Date.now()): Reckoning {
  if (!hearing) return { day: localDay(now), sure: now >= EARLIEST_MOMENT };
  const trusted = areApart(hearing) ? trustedClock(hearing) : "tablet";
  if (trusted === "server") return byLastSync(hearing, now);
  const { day, sure } = byLastSync({ ...hearing, clockError: 0 }, now);
  return { day, sure: sure && (!!trusted || day === localDay(now - hearing.clockError)) };
}

function byLastSync({ heardAt, clockError }: Hearing, now: number): Reckoning {
  const wasWrong = clockError !== 0;
  const corrected = wasWrong ? now - clockError : now;
  if (Math.abs(now - heardAt) < JUST_HEARD_MS) return { day: localDay(corrected), sure: true };

  // A clock that was wrong either still is, by as much, or has been put right.
  const lastKnown = heardAt - clockError;
  const readings = wasWrong ? [corrected, now] : [now];
  const possible = readings.filter((moment) => moment > lastKnown - DAY_MS);
  const likely = possible.filter((moment) => moment < lastKnown + LONGEST_SILENCE_MS);
  // A clock that was reset once restarts at each flat battery, so it measures no time either.
  const days = new Set(likely.map((moment) => localDay(moment)));
  const sure = days.size === 1 && now >= Math.min(EARLIEST_MOMENT, lastKnown);
  return { day: localDay(likely[0] ?? possible[0] ?? lastKnown), sure };
}
