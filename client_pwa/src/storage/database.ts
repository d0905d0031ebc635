// Everything that the tablet keeps. The pages and the service worker share this module.

import { type DBSchema, type IDBPDatabase, type IDBPTransaction, openDB } from "idb";
import type { Hearing } from "../records/clock";
import type { FieldRecord, Json, Place, Problem } from "../records/record";

const NAME = "fieldtally";
const VERSION = 2;

export interface Decision extends Json {
  status: "continue" | "stop";
}

export interface StudyInfo {
  id: string;
  name: string;
  protocol: string;
  settings: Json;
  closed: boolean;
  revision: unknown;
  kit: Json;
  areas: string[];
  /** The ids of the tablets whose team this one has taken over. */
  replaces?: string[];
}

/** What the server said at the last sync. */
export interface ServerWord extends Hearing {
  decision: Decision;
  reopened: boolean;
  stale: boolean;
  fitted: unknown;
  /** Undefined while changes remain to be pulled. */
  revision: unknown;
}

/** This tablet's place in one study. */
export interface Membership {
  id: string;
  code: string;
  token: string;
  tabletId: string;
  tabletName: string;
  sealKey: string;
  revoked: boolean;
  cursor: unknown;
  /** The revision of the `StudyInfo` held; null when it must be fetched again. */
  revision: unknown;
  /** Grows each time the `StudyInfo` is stored, which is too large to read for nothing. */
  infoEdition: number;
  word?: ServerWord;
  results?: { estimates: Json | null; fitted: unknown };
}

/** Journal entries as JSON text, each followed by a comma. */
export interface Page {
  study: string;
  number: number;
  text: string;
}

/** A form's content, as typed. */
export interface Entered {
  values: Json;
  observed_on: string;
  note: string;
  observer?: string;
  /** By the tablet's clock. */
  begunAt?: number;
  /** There only if the form opened on a day in doubt. */
  dayConfirmed?: boolean;
  /** Whether the position is wanted, and the last one found. */
  locating?: boolean;
  fix?: { place: Place; at: number };
}

export interface Draft {
  study: string;
  /** The form's address, which is where the draft comes back. */
  route: string;
  kind: string;
  entered: Entered;
}

/** Another tablet's hand-over file, carried for it. */
export interface Parcel {
  study: string;
  digest: string;
  from: string;
  count: number;
  state: "carried" | "delivered" | "refused";
  problem?: Problem;
}

interface Stores extends DBSchema {
  memberships: { key: string; value: Membership };
  studies: { key: string; value: StudyInfo };
  journal: { key: [string, number]; value: Page };
  bulky: { key: [string, string]; value: { study: string; id: string; record: FieldRecord } };
  drafts: { key: [string, string]; value: Draft };
  parcels: { key: [string, string]; value: Parcel };
  parcelFiles: { key: [string, string]; value: { study: string; digest: string; text: string } };
  photos: { key: [string, string]; value: { study: string; sha256: string; bytes: ArrayBuffer } };
}

const KEYS = {
  memberships: "id",
  studies: "id",
  journal: ["study", "number"],
  bulky: ["study", "id"],
  drafts: ["study", "route"],
  parcels: ["study", "digest"],
  parcelFiles: ["study", "digest"],
  photos: ["study", "sha256"],
};
type StoreName = keyof typeof KEYS;
const STORES = Object.keys(KEYS) as StoreName[];

export type Reading = IDBPTransaction<Stores, StoreName[], "readonly">;
export type Writing = IDBPTransaction<Stores, StoreName[], "readwrite">;

let connection: Promise<IDBPDatabase<Stores>> | undefined;

/** Rejects with a `VersionError`, and touches nothing, if a later app wrote the database. */
function database(): Promise<IDBPDatabase<Stores>> {
  connection ??= openDB<Stores>(NAME, VERSION, {
    // Version 2 only adds stores, and fields that may be absent.
    upgrade(opened) {
      for (const name of STORES) {
        if (opened.objectStoreNames.contains(name)) continue;
        opened.createObjectStore(name, { keyPath: KEYS[name] });
      }
    },
    blocking: disconnect,
    terminated: disconnect,
  });
  return connection;
}

export function disconnect(): void {
  connection?.then(
    (opened) => opened.close(),
    () => {},
  );
  connection = undefined;
}

async function transact<Mode extends "readonly" | "readwrite", Result>(
  mode: Mode,
  work: (transaction: IDBPTransaction<Stores, StoreName[], Mode>) => Promise<Result>,
): Promise<Result> {
  let transaction: IDBPTransaction<Stores, StoreName[], Mode> | undefined;
  try {
    transaction = (await database()).transaction(STORES, mode, { durability: "strict" });
    const [result] = await Promise.all([work(transaction), transaction.done]);
    return result;
  } catch (error) {
    try {
      transaction?.abort();
    } catch {
      // It has ended already.
    }
    // Safari drops connections without a word; the next attempt opens a new one.
    disconnect();
    throw error;
  }
}

export function read<Result>(work: (stores: Reading) => Promise<Result>): Promise<Result> {
  return transact("readonly", work);
}

/** All or nothing. Resolves only once the write is on disk. */
export function write<Result>(work: (stores: Writing) => Promise<Result>): Promise<Result> {
  return transact("readwrite", work);
}

/** The keys of one study's rows, in the stores whose key starts with the study. */
export function rowsOf(study: string, from: number = -Infinity): IDBKeyRange {
  return IDBKeyRange.bound([study, from], [study, []]);
}

export async function amendMembership(
  stores: Writing,
  id: string,
  changed: Partial<Membership>,
): Promise<void> {
  const memberships = stores.objectStore("memberships");
  const held = await memberships.get(id);
  if (held) await memberships.put({ ...held, ...changed });
}

export async function storeInfo(stores: Writing, info: StudyInfo): Promise<void> {
  const held = await stores.objectStore("memberships").get(info.id);
  if (!held) return;
  await stores.objectStore("studies").put(info);
  const infoEdition = held.infoEdition + 1;
  await amendMembership(stores, info.id, { revision: info.revision, infoEdition });
}

export async function dropStudy(stores: Writing, id: string): Promise<void> {
  for (const name of STORES) {
    await stores.objectStore(name).delete(KEYS[name] === "id" ? id : rowsOf(id));
  }
}

export async function parcelText({ study, digest }: Parcel): Promise<string> {
  const file = await read((stores) => stores.objectStore("parcelFiles").get([study, digest]));
  return file?.text ?? "";
}
