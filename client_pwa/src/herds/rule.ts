// The stop rule of fieldtally_core/herds, held to the same vectors.

import { plainText } from "../records/names";
import type { FieldRecord } from "../records/record";
import { type Plan, type Point, type Verdict, verdictAt } from "./inference";

export interface Count {
  herd: string;
  animals_examined: number;
  animals_infested: number;
}

/** In draw order, whether each draw is infested: undefined until it is known. */
export type Results = (boolean | undefined)[];

export interface Progress {
  status: "continue" | "stop";
  /** The length of the gap-free run from the first draw, and the infested draws in it. */
  n: number;
  infested: number;
  /** Where the plan would stop if every unknown draw were clean. No later visit can matter. */
  horizon: number;
  /** The unknown positions that count if the plan runs to its own stop. */
  needed: number[];
  /** The verdict, once no visit can change it. */
  settled?: Verdict;
}

/** What two spellings of one herd share: `FR 02 215 031` is `02215031`. */
export function herdKey(typed: string): string {
  if (!/\D/.test(typed)) return typed;
  const herd = plainText(typed);
  return /^(?:FR)?(\d{8})$/.exec(herd.toUpperCase().replace(/ /g, ""))?.[1] ?? herd;
}

export function progress(plan: Plan, results: Results): Progress {
  const [[horizon], [earliest]] = extremes(plan, results);
  let n = 0;
  while (n < horizon && results[n] !== undefined) n++;
  const settled = settledVerdict(plan, results);
  const stopped = n === horizon || (settled && plan.stop_when === "settled");
  return {
    status: stopped ? "stop" : "continue",
    n,
    infested: results.slice(0, n).filter(Boolean).length,
    horizon,
    needed: results
      .slice(0, stopped ? 0 : earliest)
      .map((known, at) => (known === undefined ? at + 1 : 0))
      .filter(Boolean),
    settled,
  };
}

/** Where the plan would stop if every unknown draw were clean, and if every one were infested. */
export function extremes(plan: Plan, results: Results): [Point, Point] {
  return [stoppingPoint(plan, results, false), stoppingPoint(plan, results, true)];
}

/** The verdict can only rise as draws turn infested, so it is settled when the extremes agree. */
export function settledVerdict(plan: Plan, results: Results): Verdict | undefined {
  const [ifClean, ifInfested] = extremes(plan, results).map((point) => verdictAt(plan, point));
  return ifClean === ifInfested ? ifClean : undefined;
}

function stoppingPoint(plan: Plan, results: Results, unknown: boolean): Point {
  let infested = 0;
  for (let n = 1; ; n++) {
    if (results[n - 1] ?? unknown) infested++;
    const consulted = n >= plan.min_herds && (n - plan.min_herds) % plan.batch === 0;
    if (n >= plan.max_herds || (consulted && infested >= plan.stop_at)) return [n, infested];
  }
}

/** Drawn without replacement from so many herds, which no limit then exceeds. */
export function within(plan: Plan, zone_herds: number): Plan {
  const capped = { ...plan, zone_herds };
  for (const limit of ["min_herds", "max_herds", "stop_at"] as const)
    capped[limit] = Math.min(plan[limit], zone_herds);
  return capped;
}

/** For sorting: by day, then by the tablets' clocks, then by id. */
export function timeOrder(one: FieldRecord<unknown>, other: FieldRecord<unknown>): number {
  if (one.observed_on !== other.observed_on) return one.observed_on < other.observed_on ? -1 : 1;
  const later = Date.parse(one.recorded_at) - Date.parse(other.recorded_at);
  return later || (one.id < other.id ? -1 : 1);
}

/** Each herd's earliest count: the sensitivity is that of one count. */
export function firstCounts(
  counts: readonly FieldRecord<Count>[],
): Map<string, FieldRecord<Count>> {
  const first = new Map<string, FieldRecord<Count>>();
  for (const count of counts) {
    const key = herdKey(count.data.herd);
    const held = first.get(key);
    if (!held || timeOrder(count, held) < 0) first.set(key, count);
  }
  return first;
}

/**
 * The plan and its draws: excluded herds leave the stream, and its reserves move up. Without
 * replacement, they leave the zone too.
 */
export function afterExclusions<Draw extends { herd: string }>(
  whole: Plan,
  stream: Draw[],
  exclusions: readonly FieldRecord<{ herd: string }>[],
): { plan: Plan; draws: Draw[] } {
  const excluded = new Set(exclusions.map(({ data }) => herdKey(data.herd)));
  const kept = excluded.size ? stream.filter(({ herd }) => !excluded.has(herdKey(herd))) : stream;
  const size = whole.zone_herds;
  const plan = size ? within(whole, Math.max(1, size - stream.length + kept.length)) : whole;
  return { plan, draws: kept.slice(0, plan.max_herds) };
}

export function resultsOf(
  draws: { herd: string }[],
  counts: Map<string, FieldRecord<Count>>,
): Results {
  return draws.map(({ herd }) => {
    const count = counts.get(herdKey(herd));
    return count && count.data.animals_infested > 0;
  });
}
