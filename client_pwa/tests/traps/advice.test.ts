import { expect, test } from "vitest";
import { cases } from "../../../shared/contract/vectors/trap_advice.json";
import { advise } from "../../src/traps/advice";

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

test.each(cases)("$name, in either order", (vector) => {
  const expected = Object.entries(vector.advice).map(([name, value]) => [
    name,
    typeof value === "number" ? expect.closeTo(value, 5) : value,
  ]);
  for (const records of [recordsOf(vector), recordsOf(vector).reverse()]) {
    const ofKind = (name) => records.filter(({ kind }) => kind === name);
    const advice = advise({
      plan: { ...DEFAULTS, ...vector.settings },
      part: vector.part ?? [],
      rounds: ofKind("trap_round"),
      captures: ofKind("capture"),
      merges: ofKind("tag_merge"),
    });
    expect(advice).toEqual(Object.fromEntries(expected));
  }
});
