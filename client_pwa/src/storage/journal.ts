// A study's history on this tablet, only added to, but for erasures. IndexedDB is slow by the row, so entries
// are packed into pages; and as a page only grows, another tab catches up by reading the end.

import type { Action, Origin } from "../records/ledger";
import type { FieldRecord, Problem } from "../records/record";
import { type Reading, rowsOf, type Writing } from "./database";
import type { Erasure } from "./erasure";

// Chromium moves values past 64 kB out to files of their own, which are slower to read.
const PAGE_LENGTH = 30_000;

export interface Review {
  record: string;
  action: Action;
  reason: string;
  author: string;
  at: string;
}

/** On a change from the server: what lets it take the change back after a restore. */
export interface Sealed {
  origin?: Origin;
  seal?: string;
}

/** How far a photo has got, or why the server refused it. */
export type PhotoFate = "waiting" | "sent" | "erased" | Problem;

/** A record from a colleague's hand-over file, which counts here until the server has had its say. */
export interface Pooled {
  record: FieldRecord;
  from: string;
  /** The file's digest. */
  parcel: string;
}

export type Entry =
  /** With `bulky`, the record lacks its largest fields, and is whole in the store of that name. */
  | { type: "saved"; record: FieldRecord; bulky?: boolean }
  | { type: "accepted"; ids: string[] }
  | { type: "refused"; id: string; errors: Problem[] }
  | { type: "retried"; id: string }
  | ({ type: "record"; record: FieldRecord; author: string; author_id?: string } & Sealed)
  | ({ type: "review" } & Review & Sealed)
  | { type: "returned"; keys: string[] }
  | ({ type: "erasure" } & Erasure & Sealed)
  | { type: "photo"; name: string; fate: PhotoFate }
  | ({ type: "pooled" } & Pooled)
  | { type: "unpooled"; ids: string[] }
  | { type: "resend" };

export interface Bookmark {
  page: number;
  offset: number;
}

export const START: Bookmark = { page: 0, offset: 0 };

export async function append(stores: Writing, study: string, entries: Entry[]): Promise<void> {
  if (!entries.length) return;
  const journal = stores.objectStore("journal");
  const last = await journal.openCursor(rowsOf(study), "prev");
  let { number, text } = last?.value ?? { number: 0, text: "" };
  for (const entry of entries) {
    const line = `${JSON.stringify(entry)},`;
    if (text && text.length + line.length > PAGE_LENGTH) {
      await journal.put({ study, number: number++, text });
      text = "";
    }
    text += line;
  }
  await journal.put({ study, number, text });
}

export async function entriesSince(
  stores: Reading | Writing,
  study: string,
  since: Bookmark,
): Promise<{ entries: Entry[]; end: Bookmark }> {
  const pages = await stores.objectStore("journal").getAll(rowsOf(study, since.page));
  // Page by page: joining them first would copy the whole journal twice.
  const parsed = pages.map(({ text }, at): Entry[] =>
    JSON.parse(`[${text.slice(at ? 0 : since.offset, -1)}]`),
  );
  const last = pages[pages.length - 1];
  return {
    entries: ([] as Entry[]).concat(...parsed),
    end: last ? { page: last.number, offset: last.text.length } : since,
  };
}
