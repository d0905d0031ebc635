// A trapping study's settings, grid and records.

import type { FieldRecord } from "../records/record";
import type { Study } from "../storage/study";
import { plainKey } from "./tags";

export const STATES = ["occupied", "sprung", "not_set", "empty"] as const;
export type State = (typeof STATES)[number];
/** The traps in each state. One that is in no list was left to another team. */
export type Round = Partial<Record<State, string[]>>;

export interface Capture {
  trap?: string;
  tag: string;
  species?: string;
  sex?: string;
  age?: string;
  weight_g?: number;
  marking?: string;
  fate?: string;
}

export interface Plot {
  plot: string;
  use: "used" | "unused";
  small_trees: number;
  large_trees: number;
}

export interface Merge {
  tag: string;
  same_as: string;
}

export interface Plan {
  species: string;
  other_species: string;
  min_weight_g: number;
  max_weight_g: number;
  min_nights: number;
  max_nights: number;
  target_cv: number;
  session_gap_days: number;
  plot_area_m2: number;
  unused_distance_m: number;
}

export interface Trap {
  name: string;
  x: number;
  y: number;
  area: string;
}

export const planOf = (study: Study) => study.info.settings as unknown as Plan;
export const trapsOf = (study: Study) => study.info.kit.traps as Trap[];

/** A capture that names no species is of the one followed. */
export function speciesKey({ species }: Partial<Capture>, plan: Plan): string {
  return (species ?? plan.species).trim().replace(/\s+/g, " ").toLowerCase();
}

/** By the key of each trap. Where rounds disagree, an animal outweighs the rest. */
export function statesIn(rounds: readonly Round[]): Map<string, State> {
  const states = new Map<string, State>();
  for (const state of [...STATES].reverse())
    for (const round of rounds)
      for (const trap of round[state] ?? []) states.set(plainKey(trap), state);
  return states;
}

export function onNight<Data>(records: readonly FieldRecord<Data>[], night: string) {
  return records.filter((record) => record.observed_on === night);
}

/** What every tablet has recorded of one night, as far as this one knows. */
export function nightOf(study: Study, night: string) {
  const rounds = onNight(study.records<Round>("trap_round"), night);
  const captures = onNight(study.records<Capture>("capture"), night);
  const emptied = new Set(captures.map(({ data }) => plainKey(data.trap)));
  return { rounds, captures, emptied, states: statesIn(rounds.map(({ data }) => data)) };
}

/** The traps given to this tablet that no round of the night has. */
export function trapsToCheck(study: Study, states: Map<string, State>): Trap[] {
  const { areas } = study.info;
  return trapsOf(study).filter(
    ({ name, area }) => !states.has(plainKey(name)) && (!areas.length || areas.includes(area)),
  );
}
