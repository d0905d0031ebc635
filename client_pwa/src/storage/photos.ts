// Photos are on disk from the moment they are taken, before their record is saved.

import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex } from "@noble/hashes/utils.js";
import { read } from "./database";
import type { Study } from "./study";

export function nameOf(bytes: ArrayBuffer): string {
  return bytesToHex(sha256(new Uint8Array(bytes)));
}

/** Returns its name. As bytes: Safari has lost the content of stored blobs. */
export async function keepPhoto(study: Study, jpeg: Blob): Promise<string> {
  const bytes = await new Response(jpeg).arrayBuffer();
  const name = nameOf(bytes);
  await study.change((stores) =>
    stores.objectStore("photos").put({ study: study.id, sha256: name, bytes }),
  );
  return name;
}

/** Undefined for one that another tablet took. */
export async function photoOf(study: Study, name: string): Promise<Blob | undefined> {
  const row = await read((stores) => stores.objectStore("photos").get([study.id, name]));
  return row && new Blob([row.bytes], { type: "image/jpeg" });
}

/** Those that a form has let go of, unless a record or another form has them too. */
export function dropPhotos(study: Study, names: string[]): Promise<void> {
  const drafts = study.drafts.filter(({ route }) => route !== location.hash);
  const unused = names.filter(
    (name) => !study.holdings.photos.has(name) && !JSON.stringify(drafts).includes(name),
  );
  return study.change(async (stores) => {
    for (const name of unused) await stores.objectStore("photos").delete([study.id, name]);
  });
}
