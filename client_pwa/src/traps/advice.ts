// The same advice as fieldtally_core/traps/rule/advice.py, from what this tablet holds.

import { type Abundance, type Counts, countsOf, type History } from "./abundance";
import { type Fieldwork, type Run, runsOf } from "./effort";
import { type Plan, speciesKey } from "./records";
import { animalNamer, plainKey, tagKey, UNMARKED } from "./tags";

const STOPPING = ["precise", "max_nights", "last_awaited"];
const NO_ESTIMATE = { estimate: null, se: null, lower: null, upper: null, cv: null };

export type Advice = ReturnType<typeof advise>;
export type Evidence = ReturnType<typeof evidenceOf>;

/** All but the abundances, which are slow. */
export function evidenceOf(work: Fieldwork) {
  const { session, runs } = runsOf(work);
  const blocks = runs.map((run) => {
    const histories = historiesOf(run, work);
    return { ...run, histories, counts: countsOf(histories, run.facts.finished_nights) };
  });
  return { plan: work.plan, session, blocks };
}

/** The advice of the block that has work left. It is to stop only when none has. */
export function advise(
  { plan, session, blocks: runs }: Evidence,
  abundanceOf: (counts: Counts) => Abundance | undefined,
) {
  const latestStart = runs.reduce((day, { days: [first = ""] }) => (first > day ? first : day), "");
  const ranked = runs.map((run) => {
    const advice = adviseBlock(plan, run, run.counts && abundanceOf(run.counts));
    const current = run.days.some((day) => day >= latestStart);
    // A block that the team has moved on from needs no more nights.
    if (advice.nights && !current && !advice.unreported && advice.status !== "stop") {
      Object.assign(advice, { status: "stop", reason: "moved_on" });
    }
    const marks = [advice.status === "continue", advice.unreported, current, advice.awaited];
    const urgency = marks.map((mark) => Number(!!mark)).join("");
    return { advice, urgency: urgency + `${advice.animals}`.padStart(9, "0") };
  });
  return {
    ...ranked.reduce((most, one) => (one.urgency > most.urgency ? one : most)).advice,
    advice: true,
    scope: session[0] ?? null,
    last_night: session[session.length - 1] ?? null,
    blocks: ranked.map(({ advice }) => advice).filter(({ block }) => block),
  };
}

function adviseBlock(plan: Plan, { facts, histories }: Evidence["blocks"][0], found?: Abundance) {
  const reason = reasonFor(plan, facts, found?.cv);
  return {
    status: STOPPING.includes(reason) ? ("stop" as const) : ("continue" as const),
    reason,
    ...facts,
    animals: histories.length,
    recaptures: histories.reduce((sum, { nights }) => sum + nights.length - 1, 0),
    ...(found ? { ...found, se: found.cv * found.estimate } : NO_ESTIMATE),
  };
}

function historiesOf({ days, has }: Run, { plan, captures, merges }: Fieldwork): History[] {
  const animal = animalNamer(merges.map(({ data }) => data));
  const places = new Map(days.map((day, place) => [day, place]));
  const lostOn = new Map<string, Map<number, boolean>>();
  for (const { observed_on, data } of captures) {
    const night = places.get(observed_on);
    if (night === undefined || speciesKey(data, plan) !== speciesKey({}, plan)) continue;
    const name = animal(tagKey(data.tag));
    if (name === UNMARKED || !has(plainKey(data.trap))) continue;
    const nights = lostOn.get(name) ?? new Map<number, boolean>();
    const lost = (data.fate ?? "released") !== "released" || !!nights.get(night);
    lostOn.set(name, nights.set(night, lost));
  }
  return [...lostOn.values()].map((lost) => ({
    nights: [...lost.keys()].sort((a, b) => a - b),
    lost: !!lost.get(Math.max(...lost.keys())),
  }));
}

function reasonFor(plan: Plan, { nights, awaited, unreported }: Run["facts"], cv?: number): string {
  const precise = cv !== undefined && cv <= plan.target_cv && !unreported;
  if (nights >= plan.max_nights && !unreported) {
    return awaited ? "last_awaited" : precise ? "precise" : "max_nights";
  }
  if (nights < plan.min_nights) return nights ? "too_few_nights" : "no_night";
  if (awaited) return "captures_awaited";
  if (cv === undefined && !unreported) return "no_recapture";
  return precise ? "precise" : "imprecise";
}
