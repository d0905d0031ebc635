// A herd survey as this tablet knows it: the decision, and who is left to visit.

import type { FieldRecord } from "../records/record";
import type { Study } from "../storage/study";
import { type Farm, farmsOf, streamOf } from "./farms";
import { bounds, firstTrue, type Plan } from "./inference";
import {
  afterExclusions,
  type Count,
  extremes,
  firstCounts,
  herdKey,
  progress,
  resultsOf,
  settledVerdict,
  timeOrder,
} from "./rule";

export interface Unexamined {
  herd: string;
  reason: string;
}

export interface Visit {
  farm: Farm;
  /** The others may never count. */
  needed: boolean;
  /** Why the last attempt failed. */
  obstacle?: string;
}

/** Why the last attempt on each herd failed, by its key. */
export function obstaclesIn(attempts: readonly FieldRecord<Unexamined>[]): Map<string, string> {
  return new Map(
    [...attempts].sort(timeOrder).map(({ data }) => [herdKey(data.herd), data.reason]),
  );
}

export function survey(study: Study) {
  const { settings, kit } = study.info;
  const zone_herds = settings.replacement === false ? kit.register_size : undefined;
  const { plan, draws } = afterExclusions(
    { ...settings, zone_herds } as unknown as Plan,
    streamOf(study),
    study.counting<Farm>("herd_exclusion"),
  );
  const counts = study.records<Count>("herd_count");
  const approved = study.counting<Count>("herd_count");
  const counted = firstCounts(counts);
  const results = resultsOf(draws, approved === counts ? counted : firstCounts(approved));
  const own = progress(plan, results);
  const obstacles = obstaclesIn(study.records<Unexamined>("herd_unexamined"));

  const farms = farmsOf(study);
  const needed = new Set(own.needed);
  const seen = new Set<string>();
  const visits: Visit[] = [];
  let infested = 0;
  draws.slice(0, own.horizon).forEach((draw, at) => {
    const key = herdKey(draw.herd);
    if (seen.has(key)) return;
    seen.add(key);
    const count = counted.get(key);
    const farm = farms.get(key) ?? draw;
    if (!count) visits.push({ farm, needed: needed.has(at + 1), obstacle: obstacles.get(key) });
    else if (count.data.animals_infested > 0) infested++;
  });
  const herdsCounted = seen.size - visits.length;
  return { plan, draws, results, progress: own, visits, counted, herdsCounted, infested };
}

/** How many clean herds would settle the verdict, without those that could not be examined. */
export function visitsToSettle(study: Study): number | undefined {
  const { plan, draws, visits, counted } = study.derive(survey);
  const open = visits.filter(({ obstacle }) => !obstacle);
  const turns = new Map(open.map(({ farm }, turn) => [herdKey(farm.herd), turn]));
  const turnAt = draws.map(({ herd }) => turns.get(herdKey(herd)) ?? Infinity);
  const results = resultsOf(draws, counted);
  const count = firstTrue(open.length + 1, (made) => {
    const then = results.map((known, at) => ((turnAt[at] as number) < made ? false : known));
    return !!settledVerdict(plan, then);
  });
  return count > open.length ? undefined : count;
}

export function ownBounds(study: Study) {
  const { plan, results } = study.derive(survey);
  return bounds(plan, ...extremes(plan, results));
}
