import "fake-indexeddb/auto";
import { IDBFactory } from "fake-indexeddb";
import { newRecord } from "../src/records/record";
import { disconnect, write } from "../src/storage/database";
import { Study } from "../src/storage/study";

/** A study on an otherwise empty tablet. */
export async function enrolled() {
  disconnect();
  globalThis.indexedDB = new IDBFactory();
  await write(async (stores) => {
    await stores.objectStore("studies").put({ id: "s", protocol: "herds", settings: {} });
    await stores.objectStore("memberships").put({
      id: "s",
      token: "token",
      tabletId: "t",
      tabletName: "Team A",
      sealKey: "clé",
      cursor: null,
      revision: 1,
      results: { estimates: null, fitted: null },
    });
  });
  return anotherTab();
}

export async function anotherTab() {
  const [study] = await Study.list();
  await study.refresh();
  return study;
}

export function record(data = {}, links = {}) {
  return newRecord({ kind: "herd_count", observed_on: "2026-06-15", data, ...links });
}
