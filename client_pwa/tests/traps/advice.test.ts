import { expect, test } from "vitest";
import { cases } from "../../../shared/contract/vectors/trap_advice.json";
import { advise, evidenceOf } from "../../src/traps/advice";
import { closeTo, workedOut } from "./vectors";

const DEFAULTS = {
  species: "Cheirogaleus medius",
  min_nights: 3,
  max_nights: 5,
  target_cv: 0.2,
  session_gap_days: 3,
};

function recordsOf({ histories, records }) {
  const animals = histories.flatMap(([history, n]) => Array(n).fill(history));
  const captures = animals.flatMap((history, animal) =>
    [...history].flatMap((caught, night) =>
      caught === "1" ? [["capture", night + 1, { tag: `T${animal + 1}`, trap: "A1" }]] : [],
    ),
  );
  return [...captures, ...records].map(([kind, day, data]) => ({
    kind,
    observed_on: `2026-11-${`${day}`.padStart(2, "0")}`,
    data,
  }));
}

function kitOf({ settings: { rows = 11, columns = 11 }, part = [], blocks = {}, assigned }) {
  const traps = [..."ABCDEFGHIJK".slice(0, rows)].flatMap((area) =>
    Array.from({ length: columns }, (_, at) => ({
      name: area + (at + 1),
      area,
      block: blocks[area],
    })),
  );
  return { traps, part, assigned, blocks: [...new Set(Object.values(blocks))] };
}

test.each(cases)("$name, in either order", (vector) => {
  for (const records of [recordsOf(vector), recordsOf(vector).reverse()]) {
    const ofKind = (name) => records.filter(({ kind }) => kind === name);
    const evidence = evidenceOf({
      plan: { ...DEFAULTS, ...vector.settings },
      kit: kitOf(vector),
      rounds: ofKind("trap_round"),
      captures: ofKind("capture"),
      merges: ofKind("tag_merge"),
    });
    expect(advise(evidence, workedOut)).toMatchObject(closeTo(vector.advice));
  }
});
