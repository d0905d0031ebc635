// Who is due this month. The server alone decides whether a season is complete.

import { farmsOf } from "../herds/farms";
import { type Count, firstCounts, herdKey } from "../herds/rule";
import { obstaclesIn, type Visit } from "../herds/survey";
import type { FieldRecord } from "../records/record";
import type { Study } from "../storage/study";

export interface Season {
  first_month: number;
  last_month: number;
}

export const monthOf = (day: string) => Number(day.slice(5, 7));

/** The year in which a day's season began, or undefined outside the reference months. */
export function seasonOf({ first_month, last_month }: Season, day: string): number | undefined {
  const sinceFirst = (month: number) => (month - first_month + 12) % 12;
  if (sinceFirst(monthOf(day)) > sinceFirst(last_month)) return undefined;
  return Number(day.slice(0, 4)) - Number(monthOf(day) < first_month);
}

function inMonthOf<Data>(study: Study, kind: string, day: string): FieldRecord<Data>[] {
  const month = day.slice(0, 7);
  return study.records<Data>(kind).filter(({ observed_on }) => observed_on.startsWith(month));
}

export function countedInMonthOf(study: Study, day: string): Map<string, FieldRecord<Count>> {
  return firstCounts(inMonthOf(study, "herd_count", day));
}

/** A herd that could not be examined stays due: without its count, its whole year is lost. */
export function dueInMonthOf(study: Study, day: string): Visit[] {
  const counted = countedInMonthOf(study, day);
  const exclusions = study.counting<{ herd: string }>("herd_exclusion");
  const excluded = new Set(exclusions.map(({ data }) => herdKey(data.herd)));
  const obstacles = obstaclesIn(inMonthOf(study, "herd_unexamined", day));
  return [...farmsOf(study)].flatMap(([key, farm]) =>
    counted.has(key) || excluded.has(key)
      ? []
      : { farm, needed: true, obstacle: obstacles.get(key) },
  );
}
