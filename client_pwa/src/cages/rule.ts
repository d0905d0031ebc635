// Which cage of a series to lift next and when, or whether to stop. As fieldtally_core/cages.

import { addDays } from "../records/days";
import { nameKey } from "../records/names";
import { byDate, type FieldRecord } from "../records/record";

export const STAGES = [
  "nymphs_mobile",
  "nymphs_immobile",
  "nymphs_dead",
  "adults_alive",
  "adults_dead",
] as const;

const CAGES_TO_STOP = 2;
const MAX_CAGES = 200;

export interface Settings {
  seed: number;
  interval_days: number;
  stop_share: number;
  /** Absent from a study of release 1. */
  stop_ticks?: number;
  cages_per_series: number;
  nymphs_per_cage: number;
}

export interface OfSeries {
  site: string;
  series: string;
}
export type OfCage = OfSeries & { cage: number };
export type Placing = OfSeries & {
  cages: number;
  nymphs_per_cage: number;
  /** From a table that did not say how many were placed: there may be more than `cages`. */
  cages_unknown?: boolean | null;
};
export type Check = OfCage &
  Record<(typeof STAGES)[number] | "placed", number> & { nothing_found?: string | null };
export type Outcome = OfCage & {
  incubator_moulted: number;
  incubator_dead: number;
  incubator_dead_immobile?: number | null;
  check_id?: string | null;
};

export interface Lifted {
  /** The first counts. */
  checks: [FieldRecord<Check>, ...FieldRecord<Check>[]];
  /** From the incubator. */
  outcome?: FieldRecord<Outcome>;
}

export interface Advice extends OfSeries {
  placed_on: string;
  status: "continue" | "stop";
  reason: "moulted" | "no_cage_left" | null;
  cages_left: number | null;
  last_on: string | null;
  adult_share: number | null;
  next_cage: number | null;
  next_on: string | null;
}

export interface Series {
  placing: Placing;
  order: number[];
  lifted: Map<number, Lifted>;
  advice: Advice;
}

// No label can hold this character.
export const seriesKey = ({ site, series }: Partial<OfSeries>) =>
  `${nameKey(`${site}`)}\0${nameKey(`${series}`)}`;

export function found(check: Partial<Check>): number {
  return STAGES.reduce((sum, stage) => sum + (Number(check[stage]) || 0), 0);
}

export const incubated = (check: Check) => check.nymphs_mobile + check.nymphs_immobile;

export const accounted = (outcome: Partial<Outcome> = {}) =>
  (outcome.incubator_moulted ?? 0) + (outcome.incubator_dead ?? 0);

export function liftingOrder(seed: number, { site, series, cages }: Placing): number[] {
  let start = 0x811c9dc5;
  for (const byte of new TextEncoder().encode(`${seed}|${site}|${series}`)) {
    start = Math.imul(start ^ byte, 0x01000193);
  }
  const rank = (cage: number) => {
    let value = start + Math.imul(cage, 0x9e3779b9);
    value = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
    value = Math.imul(value ^ (value >>> 13), 0xc2b2ae35);
    return (value ^ (value >>> 16)) >>> 0;
  };
  return Array.from({ length: cages }, (_, at) => ({ cage: at + 1, place: rank(at + 1) }))
    .sort((a, b) => a.place - b.place)
    .map(({ cage }) => cage);
}

/** The lifted cages of each series, recorded or not, by its key. */
export function liftedCages(
  checks: readonly FieldRecord<Check>[],
  outcomes: readonly FieldRecord<Outcome>[],
): Map<string, Map<number, Lifted>> {
  const bySeries = new Map<string, Map<number, Lifted>>();
  const byVersion = new Map<unknown, Lifted>();
  const named = new Set(outcomes.map(({ data }) => data.check_id).filter(Boolean));
  for (const check of checks) {
    const key = seriesKey(check.data);
    const cages = bySeries.get(key) ?? new Map<number, Lifted>();
    if (!cages.size) bySeries.set(key, cages);
    const lifted = cages.get(check.data.cage) ?? { checks: [check] };
    if (lifted.checks[0] === check) cages.set(check.data.cage, lifted);
    else lifted.checks = byDate([...lifted.checks, check]) as Lifted["checks"];
    if (named.has(check.id)) byVersion.set(check.id, lifted);
    if (named.has(check.supersedes)) byVersion.set(check.supersedes, lifted);
  }
  for (const outcome of byDate(outcomes)) {
    const { data } = outcome;
    const lifted = byVersion.get(data.check_id) ?? bySeries.get(seriesKey(data))?.get(data.cage);
    // Of two results on one day, the fuller is the later.
    const held = lifted?.outcome;
    const fuller =
      held?.observed_on === outcome.observed_on && accounted(held.data) > accounted(data);
    if (lifted && !fuller) lifted.outcome = outcome;
  }
  return bySeries;
}

/** By key. Of several records of one series, the earliest counts, then the one with most cages. */
export function allSeries(
  settings: Settings,
  placings: readonly FieldRecord<Placing>[],
  liftedBySeries: Map<string, Map<number, Lifted>>,
): Map<string, Series> {
  const all = new Map<string, Series>();
  for (const { data: placing, observed_on } of byDate(placings)) {
    const key = seriesKey(placing);
    const held = all.get(key);
    if (held && (held.advice.placed_on < observed_on || held.placing.cages >= placing.cages))
      continue;
    const lifted = liftedBySeries.get(key) ?? new Map();
    // Nothing says that the last cage lifted was the last one placed.
    const next = placing.cages_unknown ? Math.max(0, ...lifted.keys()) + 1 : 0;
    const cages = Math.min(Math.max(placing.cages, next), MAX_CAGES);
    const order = liftingOrder(settings.seed, { ...placing, cages });
    const series = { placing, order, lifted };
    all.set(key, { ...series, advice: advise(settings, series, observed_on) });
  }
  return all;
}

export function statusOf(all: Map<string, Series>): Advice["status"] {
  const ended = [...all.values()].every(({ advice }) => advice.reason);
  return all.size && ended ? "stop" : "continue";
}

function advise(settings: Settings, series: Omit<Series, "advice">, placed_on: string): Advice {
  const left = series.order.filter((cage) => !series.lifted.has(cage));
  const latest = searched(series.lifted).slice(-CAGES_TO_STOP);
  const last = latest[latest.length - 1];
  const last_on = last?.checks[0].observed_on ?? null;
  const adult_share = last ? fates(last).share : null;
  const ripe = latest
    .map(fates)
    .filter(
      ({ ticks, share }) =>
        ticks >= (settings.stop_ticks ?? 10) && (share ?? 0) >= settings.stop_share,
    );
  const moulted = ripe.length === CAGES_TO_STOP;
  const reason = moulted ? "moulted" : left.length ? null : "no_cage_left";
  const since = last_on && last_on > placed_on ? last_on : placed_on;
  return {
    site: series.placing.site,
    series: series.placing.series,
    placed_on,
    status: reason ? "stop" : "continue",
    reason,
    cages_left: series.placing.cages_unknown ? null : left.length,
    last_on,
    adult_share,
    next_cage: reason ? null : (left[0] ?? null),
    next_on: reason ? null : addDays(since, settings.interval_days),
  };
}

/** By day, then number. A lost cage says nothing of the moult: the next is lifted in its place. */
function searched(lifted: Map<number, Lifted>): Lifted[] {
  const turn = ({ checks: [{ observed_on, data }] }: Lifted) => `${observed_on}${1000 + data.cage}`;
  return [...lifted.values()]
    .filter(({ checks: [{ data }] }) => (data.nothing_found ?? "empty") === "empty")
    .sort((a, b) => (turn(a) < turn(b) ? -1 : 1));
}

/** Motionless nymphs that died in the incubator were not alive. */
function fates({ checks: [{ data: check }], outcome }: Lifted) {
  const died = outcome?.data.incubator_dead_immobile ?? outcome?.data.incubator_dead ?? 0;
  const adults = check.adults_alive + check.adults_dead;
  const ticks = adults + incubated(check) - Math.min(died, check.nymphs_immobile);
  return { ticks, share: ticks ? adults / ticks : null };
}
