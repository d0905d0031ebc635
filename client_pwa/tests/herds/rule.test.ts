import { expect, test } from "vitest";
import decisions from "../../../shared/contract/vectors/herd_decisions.json";
import recordSets from "../../../shared/contract/vectors/herd_records.json";
import { decide, firstCounts, listedDraws, progress } from "../../src/herds/rule";

const ruled = ({ status, n, infested, horizon, needed }) => ({
  status,
  n,
  infested,
  horizon,
  needed,
});

test.each(decisions)("$name", ({ plan, draws, decision }) => {
  const results = Array.from(
    { length: plan.max_herds },
    (_, at) => ({ A: false, P: true })[draws[at]],
  );
  expect(progress(plan, results)).toEqual(ruled(decision));
});

test.each(recordSets)("$name, in either order", ({ plan, stream, records, draws, decision }) => {
  for (const order of [records, records.toReversed()]) {
    const ofKind = (name) => order.filter(({ kind }) => kind === name);
    const listed = listedDraws(
      plan,
      stream.map((herd) => ({ herd })),
      ofKind("herd_exclusion"),
    );
    expect(listed.map(({ herd }) => herd)).toEqual(draws);
    expect(decide(plan, listed, firstCounts(ofKind("herd_count")))).toEqual(ruled(decision));
  }
});
