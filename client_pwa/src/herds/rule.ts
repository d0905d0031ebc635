// The stop rule of fieldtally_core/herds, held to the same vectors.

import { type FieldRecord, isEarlier } from "../records/record";

export interface Plan {
  min_herds: number;
  max_herds: number;
  stop_at: number;
  batch: number;
  threshold: number;
}

export interface Count {
  herd: string;
  animals_examined: number;
  animals_infested: number;
}

export interface Progress {
  status: "continue" | "stop";
  /** The length of the gap-free run from the first draw, and the infested draws in it. */
  n: number;
  infested: number;
  /** Where the plan would stop if every unknown draw were clean. No later visit can matter. */
  horizon: number;
  /** The unknown positions that are certain to count. */
  needed: number[];
}

/** What two spellings of one herd share: `FR 02 215 031` is `02215031`. */
export function herdKey(herd: string): string {
  if (!/[ f]/i.test(herd)) return herd;
  return /^(?:FR)?(\d{8})$/.exec(herd.toUpperCase().replace(/ /g, ""))?.[1] ?? herd;
}

/** `results` says, in draw order, whether each draw is infested: undefined until it is known. */
export function progress(plan: Plan, results: (boolean | undefined)[]): Progress {
  const horizon = stoppingPoint(plan, results, false);
  const earliest = stoppingPoint(plan, results, true);
  let n = 0;
  while (n < horizon && results[n] !== undefined) n++;
  return {
    status: n === horizon ? "stop" : "continue",
    n,
    infested: results.slice(0, n).filter(Boolean).length,
    horizon,
    needed: results
      .slice(0, earliest)
      .map((known, at) => (known === undefined ? at + 1 : 0))
      .filter(Boolean),
  };
}

function stoppingPoint(plan: Plan, results: (boolean | undefined)[], unknown: boolean): number {
  let infested = 0;
  for (let n = 1; n < plan.max_herds; n++) {
    if (results[n - 1] ?? unknown) infested++;
    const consulted = n >= plan.min_herds && (n - plan.min_herds) % plan.batch === 0;
    if (consulted && infested >= plan.stop_at) return n;
  }
  return plan.max_herds;
}

/** Each herd's earliest count, by day and then id: the sensitivity is that of one count. */
export function firstCounts(
  counts: readonly FieldRecord<Count>[],
): Map<string, FieldRecord<Count>> {
  const first = new Map<string, FieldRecord<Count>>();
  for (const count of counts) {
    const key = herdKey(count.data.herd);
    const held = first.get(key);
    if (!held || isEarlier(count, held)) first.set(key, count);
  }
  return first;
}

/** The plan's draws: excluded herds leave the stream, and its reserves move up. */
export function listedDraws<Draw extends { herd: string }>(
  plan: Plan,
  stream: Draw[],
  exclusions: readonly FieldRecord<{ herd: string }>[],
): Draw[] {
  const excluded = new Set(exclusions.map(({ data }) => herdKey(data.herd)));
  const kept = excluded.size ? stream.filter(({ herd }) => !excluded.has(herdKey(herd))) : stream;
  return kept.slice(0, plan.max_herds);
}

export function decide(
  plan: Plan,
  draws: { herd: string }[],
  counts: Map<string, FieldRecord<Count>>,
): Progress {
  const results = draws.map(({ herd }) => {
    const count = counts.get(herdKey(herd));
    return count && count.data.animals_infested > 0;
  });
  return progress(plan, results);
}
