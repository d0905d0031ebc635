import { expect, test } from "vitest";
import decisions from "../../../shared/contract/vectors/herd_decisions.json";
import recordSets from "../../../shared/contract/vectors/herd_records.json";
import settledCases from "../../../shared/contract/vectors/herd_settled.json";
import { bounds } from "../../src/herds/inference";
import { afterExclusions, extremes, firstCounts, progress, resultsOf } from "../../src/herds/rule";

const ruled = ({ status, n, infested, horizon, needed }) => ({
  status,
  n,
  infested,
  horizon,
  needed,
});

const resultsIn = ({ plan, draws }) =>
  Array.from({ length: plan.max_herds }, (_, at) => ({ A: false, P: true })[draws[at]]);

test.each([...decisions, ...settledCases])("$name", (one) => {
  const { plan, decision } = one;
  const results = resultsIn(one);
  const found = progress(plan, results);
  expect(ruled(found)).toEqual(ruled(decision));
  const known = decision.verdict ? decision : decision.settled;
  if (known !== undefined) expect(found.settled).toBe(known?.verdict);
  if (!known) return;
  const { lower, upper } = bounds(plan, ...extremes(plan, results));
  expect(lower).toBeCloseTo(known.lower, 9);
  expect(upper).toBeCloseTo(known.upper, 9);
});

test.each(settledCases)("$name, stopping when settled", (one) => {
  const { status } = progress({ ...one.plan, stop_when: "settled" }, resultsIn(one));
  expect(status).toBe(one.decision.settled ? "stop" : "continue");
});

test.each(recordSets)("$name, in either order", ({ plan, stream, records, draws, decision }) => {
  for (const order of [records, records.toReversed()]) {
    const ofKind = (name) => order.filter(({ kind }) => kind === name);
    const left = afterExclusions(
      plan,
      stream.map((herd) => ({ herd })),
      ofKind("herd_exclusion"),
    );
    expect(left.draws.map(({ herd }) => herd)).toEqual(draws);
    const results = resultsOf(left.draws, firstCounts(ofKind("herd_count")));
    expect(ruled(progress(left.plan, results))).toEqual(ruled(decision));
  }
});
