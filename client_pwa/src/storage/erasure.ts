// Carries out on this tablet what a coordinator has erased on the server.

import type { FieldRecord, Json } from "../records/record";
import { rowsOf, type Writing } from "./database";

export interface Erasure {
  /** The ids of all the versions. */
  records: string[];
  /** The study's own fields whose text is a choice or a date, and stays. */
  keep: string[];
  photos: string[];
}

/** In place, so that whatever holds the record loses these parts too. */
export function blank(record: Partial<FieldRecord>, keep: string[]): void {
  for (const part of ["note", "observer", "location", "photos"] as const) delete record[part];
  for (const [name, value] of Object.entries(record.extra ?? {})) {
    if (typeof value === "string" && !keep.includes(name)) delete record.extra?.[name];
  }
}

export async function eraseStored(stores: Writing, study: string, erasures: Erasure[]) {
  const keeps = new Map(erasures.flatMap(({ records, keep }) => records.map((id) => [id, keep])));
  const names = (text: string) => text.match(/[\da-f-]{36}/g)?.find((id) => keeps.has(id));
  if (!keeps.size) return;

  const journal = stores.objectStore("journal");
  for (const page of await journal.getAll(rowsOf(study))) {
    if (!names(page.text)) continue;
    for (const entry of JSON.parse(`[${page.text.slice(0, -1)}]`)) {
      const keep = keeps.get(entry.record?.id);
      if (!keep) continue;
      const line = JSON.stringify(entry);
      blank(entry.record, keep);
      // Padded, since other tabs hold their place in the journal as an offset.
      page.text = page.text.replace(line, () => JSON.stringify(entry).padEnd(line.length));
    }
    await journal.put(page);
  }
  const bulky = stores.objectStore("bulky");
  for (const [id, keep] of keeps) {
    const row = await bulky.get([study, id]);
    if (!row) continue;
    blank(row.record, keep);
    await bulky.put(row);
  }
  const drafts = stores.objectStore("drafts");
  for (const draft of await drafts.getAll(rowsOf(study))) {
    const keep = keeps.get(names(draft.route) ?? "");
    if (!keep) continue;
    const values = draft.entered.values as Json & Partial<FieldRecord>;
    const attached = { extra: values.extra };
    blank(attached, keep);
    const entered = { ...draft.entered, note: "", observer: "", values: { ...values, photos: [] } };
    await drafts.put({ ...draft, entered: { ...entered, fix: undefined } });
  }
  // A sealed file cannot be changed. One that has yet to be delivered is dropped once it is.
  for (const { digest, state } of await stores.objectStore("parcels").getAll(rowsOf(study))) {
    const file =
      state === "delivered" && (await stores.objectStore("parcelFiles").get([study, digest]));
    if (!file || !names(file.text)) continue;
    await stores.objectStore("parcelFiles").delete([study, digest]);
    await stores.objectStore("parcels").delete([study, digest]);
  }
  for (const name of erasures.flatMap(({ photos }) => photos)) {
    await stores.objectStore("photos").delete([study, name]);
  }
}
