// Teams that meet with no signal share their records by hand-over file.

import { type FieldRecord, isObject } from "../records/record";
import { append, type Entry, type Pooled } from "../storage/journal";
import type { Study } from "../storage/study";

/** Whether the server would take it from a tablet, and pass it on to the others. */
export type Usable = (record: unknown) => record is FieldRecord;

export function poolEntries(
  { holdings }: Study,
  records: unknown[],
  usable: Usable,
  source: Omit<Pooled, "record">,
): Entry[] {
  const listed = records.filter(isObject);
  // A file also holds refused records, beside those that take their place.
  const mended = new Set(listed.map(({ mends }) => mends));
  const isNew = (id: string) =>
    !mended.has(id) && !holdings.own.has(id) && !holdings.pulled.has(id);
  return listed.flatMap((record) =>
    isNew(`${record.id}`) && usable(record) ? [{ type: "pooled", record, ...source }] : [],
  );
}

/** After a full pull, what is still pooled from a file that the server has seen was refused. */
export async function unpoolSettled(study: Study): Promise<void> {
  const { carried } = study;
  const ids = [...study.holdings.pooled]
    .filter(([, { parcel }]) => carried.every(({ digest }) => digest !== parcel))
    .map(([id]) => id);
  if (!ids.length) return;
  await study.change((stores) => append(stores, study.id, [{ type: "unpooled", ids }]));
}
