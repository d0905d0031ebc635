// The same advice as fieldtally_core/traps/rule/advice.py, from what this tablet holds.

import { daysBetween } from "../records/days";
import type { FieldRecord } from "../records/record";
import { type Capture, type Merge, onNight, type Plan, type Round, speciesKey } from "./records";
import { animalNamer, plainKey, tagKey, UNMARKED } from "./tags";

const Z = 1.959964;
const STOPPING = ["precise", "max_nights", "last_awaited"];

export interface Fieldwork {
  plan: Plan;
  /** The keys of the traps analysed. Empty for the whole grid. */
  part: string[];
  rounds: readonly FieldRecord<Round>[];
  captures: readonly FieldRecord<Capture>[];
  merges: readonly FieldRecord<Merge>[];
}

export type Advice = ReturnType<typeof advise>;

export function advise({ plan, part, rounds, captures, merges }: Fieldwork) {
  const nights = latestSession([...rounds.filter(isOccasion), ...captures], plan);
  const [first = "", last = ""] = [nights[0], nights[nights.length - 1]];
  const traps = new Set(part);
  const analysed = (trap?: string) => !traps.size || traps.has(plainKey(trap));
  const followed = captures.filter(
    ({ observed_on, data }) =>
      observed_on >= first &&
      speciesKey(data, plan) === speciesKey({}, plan) &&
      analysed(data.trap),
  );
  const { frequencies, lost, ...counts } = countAnimals(followed, merges, nights.length);

  const occupied = onNight(rounds, last).flatMap(({ data }) => data.occupied ?? []);
  const awaited = new Set(occupied.filter(analysed).map(plainKey));
  for (const { data } of onNight(captures, last)) awaited.delete(plainKey(data.trap));

  const abundance = quickAbundance(frequencies, lost);
  const reason = reasonFor(plan, nights.length, abundance.cv, awaited.size);
  return {
    status: STOPPING.includes(reason) ? ("stop" as const) : ("continue" as const),
    advice: true,
    reason,
    scope: first || null,
    last_night: last || null,
    nights: nights.length,
    awaited: awaited.size,
    ...counts,
    ...abundance,
  };
}

/** A round is a night of trapping, even with no capture, unless none of its traps was set. */
function isOccasion({ data }: FieldRecord<Round>): boolean {
  const { not_set, occupied, sprung, empty } = data;
  return !not_set?.length || [occupied, sprung, empty].some((traps) => traps?.length);
}

function latestSession(records: readonly { observed_on: string }[], plan: Plan): string[] {
  const session: string[] = [];
  for (const night of [...new Set(records.map((record) => record.observed_on))].sort().reverse()) {
    if (session[0] && daysBetween(night, session[0]) > plan.session_gap_days) break;
    session.unshift(night);
  }
  return session;
}

function countAnimals(captures: Fieldwork["captures"], merges: Fieldwork["merges"], most: number) {
  const animal = animalNamer(merges.map(({ data }) => data));
  const released = new Map<string, Map<string, boolean>>();
  for (const { observed_on, data } of captures) {
    const name = animal(tagKey(data.tag));
    if (name === UNMARKED) continue;
    const nights = released.get(name) ?? new Map<string, boolean>();
    const left = (data.fate ?? "released") === "released" && nights.get(observed_on) !== false;
    released.set(name, nights.set(observed_on, left));
  }
  const frequencies = new Array<number>(most).fill(0);
  let [lost, recaptures] = [0, 0];
  for (const nights of released.values()) {
    const again = nights.size - 1;
    recaptures += again;
    if (nights.get([...nights.keys()].sort()[again] ?? "")) {
      frequencies[again] = (frequencies[again] ?? 0) + 1;
    } else lost++;
  }
  return { frequencies, lost, animals: released.size, recaptures };
}

/** Chao's bias-corrected estimate, as in fieldtally_core/traps/models/closed/advice.py. */
function quickAbundance([single = 0, ...repeated]: number[], lost: number) {
  if (!repeated.some(Boolean)) {
    return { estimate: null, se: null, lower: null, upper: null, cv: null };
  }
  const caught = repeated.reduce((sum, animals) => sum + animals, single + lost);
  const [once, twice] = [Math.max(single, 2), repeated[0] ?? 0];
  const ratio = once / (2 * (twice + 1));
  const unseen = ratio * (once - 1);
  const se = Math.sqrt(
    unseen + (ratio ** 2 * (2 * once - 1) ** 2) / once + twice * (unseen / (twice + 1)) ** 2,
  );
  const factor = Math.exp(Z * Math.sqrt(Math.log1p((se / unseen) ** 2)));
  const added = single < 2 ? 0 : unseen;
  const estimate = caught + added;
  const fewest = (added / factor) * (repeated.length / (repeated.length + 1));
  const [lower, upper] = [caught + fewest, caught + unseen * factor];
  return { estimate, se, lower, upper, cv: se / estimate };
}

function reasonFor(plan: Plan, nights: number, cv: number | null, awaited: number): string {
  const precise = cv !== null && cv <= plan.target_cv;
  if (nights >= plan.max_nights && awaited) return "last_awaited";
  if (nights >= plan.max_nights) return precise ? "precise" : "max_nights";
  if (nights < plan.min_nights) return nights ? "too_few_nights" : "no_night";
  if (awaited) return "captures_awaited";
  if (cv === null) return "no_recapture";
  return precise ? "precise" : "imprecise";
}
