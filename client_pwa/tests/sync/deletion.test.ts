import { expect, test, vi } from "vitest";
import { parcelText } from "../../src/storage/database";
import { append } from "../../src/storage/journal";
import { leaveDeletedStudy, leftParcels } from "../../src/sync/deletion";
import { anotherTab, enrolled, record } from "../enrolled";

test("a deleted study leaves only what the server never had, whichever tab learns of it", async () => {
  const study = await enrolled();
  const [accepted, refused, giant, waiting, late] = [1, 2, 3, 4, 5].map(() => record());
  for (const one of [accepted, refused, giant, waiting]) await study.save(one);
  await study.change((stores) =>
    append(stores, study.id, [
      { type: "accepted", ids: [accepted.id] },
      { type: "refused", id: refused.id, errors: [{ code: "study_closed" }] },
      { type: "refused", id: giant.id, errors: [{ code: "too_large_to_send" }] },
    ]),
  );
  const other = await anotherTab();
  // A save just as the file is being made.
  vi.spyOn(study, "whole").mockImplementationOnce((own) => other.save(late).then(() => own.record));
  for (const tab of [study, other]) await leaveDeletedStudy(tab);

  const files = await Promise.all((await leftParcels()).map(parcelText));
  expect(files.map((text) => JSON.parse(JSON.parse(text).payload))).toEqual([
    [giant, waiting, late],
  ]);
  await expect(other.save(record())).rejects.toThrow("removed");
});
