// A herd survey as this tablet knows it: the decision, and who is left to visit.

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

export function survey(study: Study) {
  const plan = study.info.settings as unknown as Plan;
  const draws = listedDraws(plan, streamOf(study), study.counting<Draw>("herd_exclusion"));
  const counts = study.records<Count>("herd_count");
  const approved = study.counting<Count>("herd_count");
  const counted = firstCounts(counts);
  const progress = decide(plan, draws, approved === counts ? counted : firstCounts(approved));

  const attempts = [...study.records<Unexamined>("herd_unexamined")];
  attempts.sort((a, b) => (a.observed_on + a.id < b.observed_on + b.id ? -1 : 1));
  const obstacles = new Map(attempts.map(({ data }) => [herdKey(data.herd), data.reason]));

  const needed = new Set(progress.needed);
  const seen = new Set<string>();
  const visits: Visit[] = [];
  let infested = 0;
  draws.slice(0, progress.horizon).forEach((draw, at) => {
    const key = herdKey(draw.herd);
    if (seen.has(key)) return;
    seen.add(key);
    const count = counted.get(key);
    if (!count) visits.push({ ...draw, needed: needed.has(at + 1), obstacle: obstacles.get(key) });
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
