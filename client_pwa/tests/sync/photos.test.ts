import { expect, test, vi } from "vitest";
import { keepPhoto } from "../../src/storage/photos";
import { carry, handoverTexts } from "../../src/sync/handover";
import { sendPhotos } from "../../src/sync/photos";
import { enrolled, record } from "../enrolled";

test("a photo that was sent is not sent again when its hand-over file is taken again", async () => {
  const theirs = await enrolled();
  const name = await keepPhoto(theirs, new Blob(["warbles"]));
  await theirs.save(record({}, { photos: [name] }));
  const file = new Blob(await handoverTexts(theirs));

  const study = await enrolled();
  const upload = vi.fn(async () => Response.json({ sha256: name }));
  vi.stubGlobal("fetch", upload);
  for (const _ of [1, 2]) {
    await carry(file, study, () => false);
    await sendPhotos(study);
    expect(upload).toHaveBeenCalledTimes(1);
  }
});
