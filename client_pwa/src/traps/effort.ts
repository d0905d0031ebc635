// The same as fieldtally_core/traps/records/effort.py: each block's nights, and its unreported traps.

import { grouped } from "../grouped";
import { daysBetween } from "../records/days";
import type { FieldRecord } from "../records/record";
import type { Capture, Kit, Merge, Plan, Round, Trap } from "./records";
import { plainKey } from "./tags";

const AREAS_NAMED = 30;

export interface Fieldwork {
  plan: Plan;
  kit: Kit;
  rounds: readonly FieldRecord<Round>[];
  captures: readonly FieldRecord<Capture>[];
  merges: readonly FieldRecord<Merge>[];
}

export type Run = ReturnType<typeof runOf>;
type Night = ReturnType<typeof nightFrom>;

/** The latest session's nights, and each block's share of it. */
export function runsOf({ plan, kit, rounds, captures }: Fieldwork) {
  const session = latestSession([...rounds.filter(isOccasion), ...captures], plan);
  const byNight = <Data>(records: readonly FieldRecord<Data>[]) =>
    grouped(
      records.filter(({ observed_on }) => observed_on >= (session[0] ?? "")),
      ({ observed_on }) => observed_on,
    );
  const [roundsOn, capturesOn] = [byNight(rounds), byNight(captures)];
  const nights = session.map((day) => nightFrom(day, roundsOn.get(day), capturesOn.get(day)));
  const part = new Set(kit.part);
  const analysed = kit.traps.filter(({ name }) => !part.size || part.has(plainKey(name)));
  const runs = (kit.blocks?.length ? kit.blocks : [null]).map((block) => {
    const traps = analysed.filter((trap) => !block || trap.block === block);
    return runOf(block, traps, kit, nights);
  });
  return { session, runs };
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

function nightFrom(
  day: string,
  rounds: FieldRecord<Round>[] = [],
  captures: FieldRecord<Capture>[] = [],
) {
  const listed = (...states: (keyof Round)[]) =>
    new Set(rounds.flatMap(({ data }) => states.flatMap((s) => data[s] ?? [])).map(plainKey));
  return {
    day,
    set: listed("occupied", "sprung", "empty"),
    notSet: listed("not_set"),
    occupied: listed("occupied"),
    emptied: new Set(captures.map(({ data }) => plainKey(data.trap))),
    bare: rounds.some(({ data }) => !Object.values(data).some((traps) => traps?.length)),
  };
}

function runOf(block: string | null, traps: Trap[], kit: Kit, session: Night[]) {
  const whole = !kit.part.length;
  const areas = new Map(traps.map(({ name, area }) => [plainKey(name), area]));
  const keys = [...areas.keys()];
  const has = (key: string) => whole || areas.has(key);
  const own = session.filter(
    ({ set, emptied, bare }) => whole || (bare && !block) || [...set, ...emptied].some(has),
  );
  const expected = (key: string) => !!block || !!kit.assigned?.includes(areas.get(key) ?? "");
  const gaps: { day: string; missing: string[] }[] = [];
  let unlisted: string[] = [];
  if (own.length && session.some(({ set }) => set.size)) {
    let out = new Set(keys.filter(expected));
    unlisted = keys.filter((key) => !out.has(key));
    for (const { day, set, notSet, emptied, bare } of own) {
      const unnamed = (key: string) => !set.has(key) && !notSet.has(key) && !emptied.has(key);
      const missing = [...out].filter(unnamed);
      if (missing.length && !bare) gaps.push({ day, missing });
      out = new Set(
        keys.filter((k) => expected(k) || set.has(k) || (out.has(k) && !notSet.has(k))),
      );
      unlisted = unlisted.filter(unnamed);
    }
  }
  const last = own[own.length - 1];
  const awaited = [...(last?.occupied ?? [])].filter((key) => has(key) && !last?.emptied.has(key));
  const unfinished = awaited.length > 0 || gaps.some(({ day }) => day === last?.day);
  const { day = null, missing = [] } = gaps[0] ?? {};
  const named = new Set(missing.map((key) => areas.get(key) ?? "").filter(Boolean));
  return {
    has,
    days: own.map((night) => night.day),
    facts: {
      block,
      first_night: own[0]?.day ?? null,
      nights: own.length,
      finished_nights: own.length - Number(unfinished),
      awaited: awaited.length,
      unreported: missing.length,
      unreported_on: day,
      unreported_areas: [...named].slice(0, AREAS_NAMED),
      unlisted: unlisted.length,
    },
  };
}
