// A herd survey as this tablet knows it: the decision, and who is left to visit.

import { byDate, type FieldRecord } from "../records/record";
import type { Study } from "../storage/study";
import { type Count, decide, firstCounts, herdKey, listedDraws, type Plan } from "./rule";

export interface Unexamined {
  herd: string;
  reason: string;
}

interface Draw {
  herd: string;
  village: string;
}

export interface Visit extends Draw {
  /** Certain to count; the others may. */
  needed: boolean;
  /** Why the last attempt failed. */
  obstacle?: string;
}

const streamOf = (study: Study) => (study.info.kit.draws ?? []) as Draw[];

/** Why the last attempt on each herd failed, by its key. */
export function obstaclesIn(attempts: readonly FieldRecord<Unexamined>[]): Map<string, string> {
  return new Map(byDate(attempts).map(({ data }) => [herdKey(data.herd), data.reason]));
}

export function survey(study: Study) {
  const plan = study.info.settings as unknown as Plan;
  const draws = listedDraws(plan, streamOf(study), study.counting<Draw>("herd_exclusion"));
  const counts = study.records<Count>("herd_count");
  const approved = study.counting<Count>("herd_count");
  const counted = firstCounts(counts);
  const progress = decide(plan, draws, approved === counts ? counted : firstCounts(approved));
  const obstacles = obstaclesIn(study.records<Unexamined>("herd_unexamined"));

  const needed = new Set(progress.needed);
  const seen = new Set<string>();
  const visits: Visit[] = [];
  let infested = 0;
  draws.slice(0, progress.horizon).forEach(({ herd, village }, at) => {
    const key = herdKey(herd);
    if (seen.has(key)) return;
    seen.add(key);
    const count = counted.get(key);
    if (!count)
      visits.push({ herd, village, needed: needed.has(at + 1), obstacle: obstacles.get(key) });
    else if (count.data.animals_infested > 0) infested++;
  });
  return { plan, progress, visits, counted, herdsCounted: seen.size - visits.length, infested };
}

function drawsByKey(study: Study): Map<string, Draw> {
  return new Map(streamOf(study).map((draw) => [herdKey(draw.herd), draw]));
}

/** Undefined for a herd that was not drawn. */
export function drawOf(study: Study, herd: string): Draw | undefined {
  return study.derive(drawsByKey).get(herdKey(herd));
}
