import { expect, test, vi } from "vitest";
import vectors from "../../../shared/contract/vectors/ledger.json";
import { Ledger } from "../../src/records/ledger";
import { Holdings } from "../../src/storage/holdings";

function orders(events) {
  if (events.length < 2) return [events];
  return events.flatMap((event, at) =>
    orders(events.toSpliced(at, 1)).map((rest) => [event, ...rest]),
  );
}

test.each(vectors.cases)(
  "$name, in every order",
  ({ approved_only, records, reviews, standing }) => {
    for (const events of orders([...records, ...Object.entries(reviews)])) {
      const ledger = new Ledger(approved_only);
      for (const event of [...events, ...events]) {
        if (Array.isArray(event)) ledger.review(...event);
        else ledger.add({ data: { of: event.id }, ...event }, event.origin);
      }
      expect(Object.fromEntries(records.map(({ id }) => [id, ledger.standing(id)]))).toEqual(
        standing,
      );
    }
  },
);

test.each(vectors.cases)(
  "$name, as a tablet holds it",
  ({ approved_only, records, reviews, standing }) => {
    const holdings = new Holdings();
    for (const [at, record] of records.entries())
      holdings.apply({
        type: at % 2 && !("origin" in record) ? "saved" : "record",
        record: { data: { of: record.id }, ...record },
        origin: record.origin,
      });
    for (const [record, action] of Object.entries(reviews))
      holdings.apply({ type: "review", record, action });
    const counting = holdings.counting(approved_only ?? false).map(({ id }) => id);
    expect(counting.sort()).toEqual(
      Object.keys(standing)
        .filter((id) => standing[id] === "counts")
        .sort(),
    );
  },
);

test("a conflict settled among many rivals is weighed once, not at each review", () => {
  const ledger = new Ledger();
  const family = vi.spyOn(ledger, "family");
  const rivals = Array.from({ length: 300 }, (_, n) => `${n}`);
  for (const id of rivals) ledger.add({ id, kind: "count", data: {}, supersedes: "first" });
  for (const id of rivals) ledger.review(id, id === "7" ? "approve" : "reject");
  expect([...ledger.counting.keys()]).toEqual(["7"]);
  expect(family.mock.calls.length).toBeLessThan(5);
});
