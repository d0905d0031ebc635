import { expect, test } from "vitest";
import { cases, orders, settings } from "../../../shared/contract/vectors/cage_series.json";
import { allSeries, liftedCages, liftingOrder, statusOf } from "../../src/cages/rule";

test.each(orders)("seed $seed orders the $cages cages of $site, $series", (one) => {
  expect(liftingOrder(one.seed, one)).toEqual(one.order);
});

test.each(cases)("$name, in either order", ({ records, decision }) => {
  for (const order of [records, records.toReversed()]) {
    const ofKind = (name) => order.filter(({ kind }) => kind === name);
    const lifted = liftedCages(ofKind("cage_check"), ofKind("incubator_result"));
    const all = allSeries(settings, ofKind("cage_series"), lifted);
    const series = [...all.values()].map(({ advice }) => advice);
    expect({ status: statusOf(all), series }).toEqual(decision);
  }
});
