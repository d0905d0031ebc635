// Records as sealed files, for when there is no network at all.

import { hmac } from "@noble/hashes/hmac.js";
import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex, utf8ToBytes } from "@noble/hashes/utils.js";
import type { Writing } from "../storage/database";
import { isUnsent, type OwnRecord } from "../storage/holdings";
import { append } from "../storage/journal";
import type { Study } from "../storage/study";
import { Failure } from "./failure";
import { addPhotos, carryPhotos, type Part, unpackPhotos } from "./handoverPhotos";
import { parseObject } from "./http";
import { poolEntries, type Usable } from "./pooling";

const FORMAT = "fieldtally-handover";
// Version 2 added photos. A file with none is version 1, which older apps can carry.
const VERSION = 2;
const LARGEST_FILE = 50_000_000;
// In bytes, well within the 16 MiB that the server takes in one request.
const FULL_PAYLOAD = 12_000_000;

const unusable = (code: string) => new Failure({ code, field: "" });
const digestOf = (text: string) => bytesToHex(sha256(utf8ToBytes(text)));

/**
 * Those that the server lacks take as many files as they need; accepted ones fill the last, the
 * bulky last.
 */
async function partsOf(study: Study, records: OwnRecord[], photos: string[]): Promise<Part[]> {
  const urgency = ({ state, bulky }: OwnRecord) => (state === "accepted" ? (bulky ? 0 : 1) : 2);
  let part: Part = { records: [], photos: {}, bytes: 0 };
  const parts = [part];
  for (const own of records.sort((a, b) => urgency(b) - urgency(a))) {
    const text = JSON.stringify(await study.whole(own));
    // As it will stand in the file: text within JSON text.
    const size = utf8ToBytes(JSON.stringify(text)).length;
    if (part.bytes && part.bytes + size > FULL_PAYLOAD) {
      if (own.state === "accepted") break;
      part = { records: [], photos: {}, bytes: 0 };
      parts.push(part);
    }
    part.records.push(text);
    part.bytes += size;
  }
  await addPhotos(study, photos, parts, FULL_PAYLOAD);
  return parts;
}

/**
 * Every own record, the accepted ones too, since the server may be the thing that was lost. Each
 * file stands alone, and they can be delivered in any order.
 */
export async function handoverTexts(study: Study): Promise<string[]> {
  const { own, photos } = study.holdings;
  const parts = await partsOf(study, [...own.values()], [...photos.keys()]);
  return parts.map((part) => sealed(study, part));
}

/** Only the own records that the server has never had, with their photos. */
export async function unsentFiles(study: Study): Promise<{ text: string; count: number }[]> {
  const unsent = [...study.holdings.own.values()].filter(isUnsent);
  if (!unsent.length) return [];
  const photos = new Set(unsent.flatMap(({ record }) => record.photos ?? []));
  const parts = await partsOf(study, unsent, [...photos]);
  return parts.map((part) => ({ text: sealed(study, part), count: part.records.length }));
}

function sealed(study: Study, { records, photos }: Part): string {
  const payload = `[${records.join(",")}]`;
  const { id, tabletId, tabletName, sealKey } = study.membership;
  // Not `crypto.subtle`, which plain HTTP lacks: that is where a file is most needed.
  const seal = hmac(sha256, utf8ToBytes(sealKey), utf8ToBytes(`${id}\n${tabletId}\n${payload}`));
  return JSON.stringify({
    format: FORMAT,
    version: 1,
    study: id,
    tablet: tabletId,
    name: tabletName,
    payload,
    seal: bytesToHex(seal),
    ...(Object.keys(photos).length > 0 && { version: VERSION, photos }),
  });
}

/**
 * Keeps another tablet's file until the next sync. Only the server can check its seal.
 * Meanwhile its `usable` records count on this tablet.
 */
export async function carry(file: Blob, study: Study, usable: Usable): Promise<void> {
  if (file.size > LARGEST_FILE) throw unusable("carried_file_unreadable");
  const content = parseObject(decode(await new Response(file).arrayBuffer()));
  if (content?.format !== FORMAT) throw unusable("carried_file_unreadable");
  if (Number(content.version) > VERSION) throw unusable("carried_file_newer");
  const records = parseObject(`{"list":${content.payload}}`)?.list;
  const texts = [content.study, content.tablet, content.payload, content.seal];
  if (!Array.isArray(records) || texts.some((text) => typeof text !== "string")) {
    throw unusable("carried_file_unreadable");
  }
  if (content.study !== study.id) throw unusable("carried_file_other_study");
  const photos = unpackPhotos(content.photos);
  const text = JSON.stringify({ ...content, photos: undefined });
  const from = String(content.name || content.tablet).slice(0, 100);
  const pooled = poolEntries(study, records, usable, { from, parcel: digestOf(text) });
  const unsent = photos.filter(({ sha256 }) => study.holdings.photos.get(sha256) !== "sent");
  await study.change(async (stores) => {
    await append(stores, study.id, pooled);
    await carryPhotos(stores, study.id, unsent);
    await keepParcel(stores, study.id, { text, from, count: records.length });
  });
  if (photos.length < Object.keys(content.photos ?? {}).length)
    throw unusable("carried_photos_damaged");
}

export async function keepParcel(
  stores: Writing,
  study: string,
  { text, from, count }: { text: string; from: string; count: number },
): Promise<void> {
  const key = { study, digest: digestOf(text) };
  await stores.objectStore("parcelFiles").put({ ...key, text });
  await stores.objectStore("parcels").put({ ...key, from, count, state: "carried" });
}

/** A text editor on the way may have saved it again as UTF-16. */
function decode(bytes: ArrayBuffer): string {
  const [first] = new Uint8Array(bytes);
  const encoding = first === 0xff ? "utf-16le" : first === 0xfe ? "utf-16be" : "utf-8";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw unusable("carried_file_unreadable");
  }
}
