import { expect, test } from "vitest";
import { read } from "../../src/storage/database";
import { append } from "../../src/storage/journal";
import { anotherTab, enrolled, record } from "../enrolled";

const ids = (records) => records.map(({ id }) => id);

test("two tabs that save in turn each see every record once, across pages", async () => {
  const tabs = [await enrolled(), await anotherTab()];
  const records = Array.from({ length: 60 }, () => record({ herd: "é".repeat(2000) }));
  for (const [at, one] of records.entries()) await tabs[at % 2].save(one);
  await tabs[0].refresh();
  expect(await read((stores) => stores.objectStore("journal").count())).toBeGreaterThan(3);
  for (const tab of [...tabs, await anotherTab()]) {
    expect(tab.records("herd_count")).toEqual(records);
  }
});

test("a write that fails half-way leaves nothing", async () => {
  const study = await enrolled();
  const failing = study.change(async (stores) => {
    await append(stores, study.id, [{ type: "saved", record: record() }]);
    throw new Error("full");
  });
  await expect(failing).rejects.toThrow("full");
  expect((await anotherTab()).holdings.own.size).toBe(0);
});

test("a refused correction stops counting and gives its place back to the original", async () => {
  const study = await enrolled();
  const original = record();
  const correction = record({}, { supersedes: original.id });
  await study.save(original);
  await study.save(correction);
  expect(ids(study.records("herd_count"))).toEqual([correction.id]);
  await study.change((stores) =>
    append(stores, study.id, [{ type: "refused", id: correction.id, errors: [] }]),
  );
  expect(ids(study.records("herd_count"))).toEqual([original.id]);
});

test("bulky fields stay out of memory, and come back whole", async () => {
  const logger = record({ site: "T", content: "x".repeat(1_000_000) });
  await (await enrolled()).save(logger, { bulky: ["content"] });
  const study = await anotherTab();
  expect(study.records("herd_count")[0].data).toEqual({ site: "T" });
  expect(await study.whole(study.holdings.own.get(logger.id))).toEqual(logger);
});
