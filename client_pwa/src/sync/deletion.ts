// A study that the coordinator has erased leaves the tablet, but for the records that the server
// never had, and so nobody could export. They stay as hand-over files until the technician decides.

import { dropStudy, type Parcel, read, write } from "../storage/database";
import { entriesSince, START } from "../storage/journal";
import type { Study } from "../storage/study";
import { keepParcel, unsentFiles } from "./handover";

export const STUDY_DELETED = "study_deleted";

export async function leaveDeletedStudy(study: Study): Promise<void> {
  await study.refresh();
  const known = study.holdings.own.size;
  const files = await unsentFiles(study);
  const savedMeanwhile = await write(async (stores) => {
    // Another tab has been quicker.
    if (!(await stores.objectStore("memberships").get(study.id))) return false;
    const { entries } = await entriesSince(stores, study.id, START);
    if (entries.filter(({ type }) => type === "saved").length > known) return true;
    await dropStudy(stores, study.id);
    // As carried files, they go by themselves if the study is restored and joined again.
    for (const file of files)
      await keepParcel(stores, study.id, { ...file, from: study.info.name });
    return false;
  });
  if (savedMeanwhile) await leaveDeletedStudy(study);
}

/** The files left by deleted studies. Their `from` is the study's name. */
export function leftParcels(): Promise<Parcel[]> {
  return read(async (stores) => {
    const joined = await stores.objectStore("memberships").getAllKeys();
    const parcels = await stores.objectStore("parcels").getAll();
    return parcels.filter(({ study }) => !joined.includes(study));
  });
}
