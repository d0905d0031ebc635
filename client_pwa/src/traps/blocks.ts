// Which traps a morning's round offers.

import { daysBetween } from "../records/days";
import type { Study } from "../storage/study";
import { nightOf, planOf, type Trap, trapsOf } from "./records";
import { plainKey } from "./tags";
import { currentAdvice } from "./useAdvice";

export function blocksIn(traps: Trap[]): string[] {
  return [...new Set(traps.map(({ block }) => block ?? ""))].filter(Boolean);
}

/** The traps given to this tablet. */
function ownTraps(study: Study): Trap[] {
  const { areas } = study.info;
  return trapsOf(study).filter(({ area }) => !areas.length || areas.includes(area));
}

/** Those that the night has records of, and those under way; failing both, the next. */
export function blocksOn(study: Study, night: string): string[] {
  const traps = ownTraps(study);
  const own = blocksIn(traps);
  if (!own.length) return own;
  const { states, emptied } = nightOf(study, night);
  const wasSet = (key: string) => emptied.has(key) || (states.get(key) ?? "not_set") !== "not_set";
  const recorded = blocksIn(traps.filter(({ name }) => wasSet(plainKey(name))));
  const { last_night: last, blocks } = currentAdvice(study).advice;
  const since = last ? daysBetween(last, night) : -1;
  const left = (since < 0 || since > planOf(study).session_gap_days ? [] : blocks).filter(
    ({ block, status }) => status === "continue" && own.includes(block ?? ""),
  );
  const begun = left.filter(({ nights }) => nights).map(({ block }) => block);
  const offered = own.filter((block) => recorded.includes(block) || begun.includes(block));
  return offered.length ? offered : [left[0]?.block ?? own[0] ?? ""];
}

/** This tablet's traps, in these blocks, that no round of the night has. */
export function trapsToCheck(study: Study, night: string, blocks = blocksOn(study, night)): Trap[] {
  const { states } = nightOf(study, night);
  return ownTraps(study).filter(
    ({ name, block }) => !states.has(plainKey(name)) && (!block || blocks.includes(block)),
  );
}
