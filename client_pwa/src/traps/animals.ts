// What the tablet knows of the animal in hand, and what looks wrong with its capture.

import { formatDay } from "../language";
import type { Form } from "../protocol";
import { daysBetween } from "../records/days";
import { nameKey } from "../records/names";
import { byDate, type FieldRecord, type Json, type Problem } from "../records/record";
import type { Study } from "../storage/study";
import {
  type Capture,
  type Merge,
  nightOf,
  type Plan,
  planOf,
  speciesKey,
  trapsOf,
} from "./records";
import {
  animalNamer,
  fromAzerty,
  isNear,
  isSpoilt,
  plainKey,
  sameBatch,
  tagKey,
  UNMARKED,
} from "./tags";

type Place = Pick<Form, "study" | "observedOn" | "original">;
type Caught = FieldRecord<Capture>;

const MOST_OFFERS = 3;
const AGE_LASTS_DAYS = 31;
const SEXES = ["female", "male"];

function animals(study: Study) {
  const animal = animalNamer(study.records<Merge>("tag_merge").map(({ data }) => data));
  const histories = new Map<string, Caught[]>();
  const tags = new Set<string>();
  for (const capture of study.records<Capture>("capture")) {
    const key = tagKey(capture.data.tag);
    if (key === UNMARKED) continue;
    tags.add(key);
    const history = histories.get(animal(key));
    if (history) history.push(capture);
    else histories.set(animal(key), [capture]);
  }
  return { animal, histories, tags: [...tags] };
}

/** The animal's other captures, earliest first. */
export function historyOf(tag: string | undefined, { study, original }: Place): Caught[] {
  const { animal, histories } = study.derive(animals);
  return byDate(histories.get(animal(tagKey(tag))) ?? []).filter(({ id }) => id !== original?.id);
}

/** What the records say of a known animal. The age of a young one lasts only a month. */
export function knownOf(tag: string | undefined, place: Place): Partial<Capture> {
  const history = historyOf(tag, place);
  if (!history.length) return {};
  const plan = planOf(place.study);
  const aged = history.filter(
    ({ observed_on, data: { age } }) =>
      age === "adult" || (age && daysBetween(observed_on, place.observedOn) <= AGE_LASTS_DAYS),
  );
  const sexes = history.map(({ data }) => data.sex ?? "");
  const species = usual(history.map(({ data }) => data.species ?? plan.species));
  return {
    marking: "recaptured",
    species:
      speciesOffered(plan).find((name) => speciesKey({ species }, plan) === nameKey(name)) ??
      species,
    sex: usual(sexes.filter((sex) => SEXES.includes(sex))) ?? usual(sexes.filter(Boolean)),
    age: aged.pop()?.data.age,
  };
}

export function speciesOffered({ species, other_species }: Plan): string[] {
  const others = other_species.split(/[,;]/).map((name) => name.trim());
  return [...new Set([species, ...others])].filter(Boolean);
}

/** The tags that an unknown one may have been meant as, and why. */
export function likelyTags(data: Partial<Capture>, place: Place): [code: string, tags: string[]] {
  const key = tagKey(data.tag);
  const decoded = fromAzerty(key);
  if (decoded) return ["tag_azerty", [tagKey(decoded)]];
  const unknown = key !== UNMARKED && !historyOf(key, place).length;
  const near = (unknown ? place.study.derive(animals).tags : []).filter(
    (other) => isNear(key, other) && !(data.marking === "new" && sameBatch(key, other)),
  );
  return ["tag_near", near.sort().slice(0, MOST_OFFERS)];
}

export function captureWarnings(data: Partial<Capture>, place: Place): Problem[] {
  const problems: Problem[] = [];
  const warn: Warn = (code, field, params) => problems.push({ code, field, params });
  const key = tagKey(data.tag);
  const [code, likely] = likelyTags(data, place);
  if (isSpoilt(key)) warn("tag_spoilt", "tag", { tag: key });
  else if (likely.length) warn(code, "tag", { meant: likely.join(", ") });
  if (key !== UNMARKED) checkHistory(data, place, warn);
  if (data.trap) checkTrap(data, place, warn);

  const plan = planOf(place.study);
  const { min_weight_g: least, max_weight_g: most } = plan;
  const odd = typeof data.weight_g === "number" && (data.weight_g < least || data.weight_g > most);
  if (odd && speciesKey(data, plan) === speciesKey({}, plan)) {
    warn("capture_weight_odd", "weight_g", { least, most });
  }
  return problems;
}

type Warn = (code: string, field: string, params?: Json) => void;

function checkHistory(data: Partial<Capture>, place: Place, warn: Warn): void {
  const plan = planOf(place.study);
  const history = historyOf(data.tag, place);
  const earlier = history.filter(({ observed_on }) => observed_on < place.observedOn);
  const dated = ({ observed_on }: Caught) => ({ day: formatDay(observed_on) });

  const tonight = history.filter(({ observed_on }) => observed_on === place.observedOn);
  const traps = new Set([data, ...tonight.map((one) => one.data)].map((c) => plainKey(c.trap)));
  traps.delete("");
  if (traps.size > 1) warn("capture_in_two_traps", "tag", { traps: [...traps].sort().join(", ") });
  else if (tonight.length) warn("capture_recorded_twice", "tag");

  const death = earlier.find((one) => one.data.fate === "dead");
  if (death) warn("capture_after_death", "tag", dated(death));
  const tagged = earlier.find((one) => tagKey(one.data.tag) === tagKey(data.tag));
  if (data.marking === "new" && tagged) warn("tag_not_new", "marking", dated(tagged));
  if (data.marking === "recaptured" && !history.length) warn("tag_not_known", "marking");

  const sex = usual(history.map((one) => one.data.sex ?? "").filter((s) => SEXES.includes(s)));
  if (sex && SEXES.includes(data.sex ?? "") && data.sex !== sex) warn(`capture_was_${sex}`, "sex");
  const species = usual(history.map((one) => one.data.species ?? plan.species));
  if (species && speciesKey({ species }, plan) !== speciesKey(data, plan)) {
    warn("capture_species_changed", "species", { species });
  }
}

function checkTrap(data: Partial<Capture>, { study, observedOn, original }: Place, warn: Warn) {
  const trap = plainKey(data.trap);
  if (!trapsOf(study).some(({ name }) => plainKey(name) === trap)) {
    warn("trap_unknown", "trap", { traps: data.trap });
  }
  const { states, captures } = nightOf(study, observedOn);
  const state = states.get(trap);
  if (state && state !== "occupied") warn(`trap_was_${state}`, "trap", { trap });
  const own = new Set([original, ...historyOf(data.tag, { study, observedOn })].map((c) => c?.id));
  if (captures.some((other) => plainKey(other.data.trap) === trap && !own.has(other.id))) {
    warn("trap_two_animals", "trap");
  }
}

/** The commonest, and among equals the earliest. */
function usual(values: string[]): string | undefined {
  const count = (value: string) => values.filter((other) => other === value).length;
  return [...new Set(values)].sort((a, b) => count(b) - count(a))[0];
}
