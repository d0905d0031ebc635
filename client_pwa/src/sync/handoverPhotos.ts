// The photos in a hand-over file: base64 by name. The sealed records name them by their content.

import { isObject } from "../records/record";
import { read, type Writing } from "../storage/database";
import { append } from "../storage/journal";
import { nameOf } from "../storage/photos";
import type { Study } from "../storage/study";

export interface Part {
  records: string[];
  photos: Record<string, string>;
  bytes: number;
}

/** Those that the server lacks take as many more parts as they need; the others fill the last. */
export async function addPhotos(
  study: Study,
  names: string[],
  parts: Part[],
  fullBytes: number,
): Promise<void> {
  const sent = (name: string) => Number(study.holdings.photos.get(name) === "sent");
  for (const name of [...names].reverse().sort((a, b) => sent(a) - sent(b))) {
    const row = await read((stores) => stores.objectStore("photos").get([study.id, name]));
    if (!row) continue;
    const text = btoa(
      Array.from(new Uint8Array(row.bytes), (b) => String.fromCharCode(b)).join(""),
    );
    let last = parts[parts.length - 1];
    if (!last || last.bytes + text.length > fullBytes) {
      if (sent(name)) return;
      last = { records: [], photos: {}, bytes: 0 };
      parts.push(last);
    }
    last.photos[name] = text;
    last.bytes += text.length;
  }
}

/** Those that are whole. They join this tablet's queue, so that no record waits for them. */
export function unpackPhotos(photos: unknown): { sha256: string; bytes: ArrayBuffer }[] {
  return Object.entries(isObject(photos) ? photos : {}).flatMap(([sha256, text]) => {
    try {
      const bytes = Uint8Array.from(atob(`${text}`), (letter) => letter.charCodeAt(0)).buffer;
      return nameOf(bytes) === sha256 ? [{ sha256, bytes }] : [];
    } catch {
      return [];
    }
  });
}

export async function carryPhotos(
  stores: Writing,
  study: string,
  photos: ReturnType<typeof unpackPhotos>,
): Promise<void> {
  for (const photo of photos) await stores.objectStore("photos").put({ study, ...photo });
  await append(
    stores,
    study,
    photos.map(({ sha256 }) => ({ type: "photo", name: sha256, fate: "waiting" })),
  );
}
