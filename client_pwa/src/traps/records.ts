// A trapping study's settings, grid and records.

import { nameKey } from "../records/names";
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
  block?: string;
}

/** One kept from release 1 has only `traps` and `part`. */
export interface Kit {
  traps: Trap[];
  /** The keys of the traps that the abundances use. Empty for the whole grid. */
  part: string[];
  /** Those that have any such trap, in the order in which they are trapped. */
  blocks?: string[];
  /** The areas given to a tablet, and its name by area. */
  assigned?: string[];
  teams?: Record<string, string>;
}

export const planOf = (study: Study) => study.info.settings as unknown as Plan;
export const kitOf = (study: Study) => study.info.kit as unknown as Kit;
export const trapsOf = (study: Study) => kitOf(study).traps;

/** A capture that names no species is of the one followed. */
export function speciesKey({ species }: Partial<Capture>, plan: Plan): string {
  return nameKey(species ?? plan.species);
}

/** By the key of each trap. Where rounds disagree, an animal outweighs the rest. */
export function statesIn(rounds: readonly Round[]): Map<string, State> {
  const states = new Map<string, State>();
  for (const state of [...STATES].reverse())
    for (const round of rounds)
      for (const trap of round[state] ?? []) states.set(plainKey(trap), state);
  return states;
}

function onNight<Data>(records: readonly FieldRecord<Data>[], night: string) {
  return records.filter((record) => record.observed_on === night);
}

/** What every tablet has recorded of one night, as far as this one knows. */
export function nightOf(study: Study, night: string) {
  const rounds = onNight(study.records<Round>("trap_round"), night);
  const captures = onNight(study.records<Capture>("capture"), night);
  const emptied = new Set(captures.map(({ data }) => plainKey(data.trap)));
  return { rounds, captures, emptied, states: statesIn(rounds.map(({ data }) => data)) };
}

/** The keys of the traps that held an animal which has no record yet, in the grid's order. */
export function awaitedOn(study: Study, night: string, rounds: Round[] = []): string[] {
  const { rounds: saved, emptied } = nightOf(study, night);
  const states = statesIn([...saved.map(({ data }) => data), ...rounds]);
  const keys = new Set([...trapsOf(study).map(({ name }) => plainKey(name)), ...states.keys()]);
  return [...keys].filter((key) => states.get(key) === "occupied" && !emptied.has(key));
}
