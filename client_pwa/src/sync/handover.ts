// Records as one sealed file, for when there is no network at all.

import { hmac } from "@noble/hashes/hmac.js";
import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex, utf8ToBytes } from "@noble/hashes/utils.js";
import type { OwnRecord } from "../storage/holdings";
import type { Study } from "../storage/study";
import { Failure } from "./failure";
import { parseObject } from "./http";

const FORMAT = "fieldtally-handover";
const VERSION = 1;
const LARGEST_FILE = 50_000_000;
// Leaves room for escaping within the 16 MiB that the server takes in one request.
const FULL_PAYLOAD = 12_000_000;

const unusable = (code: string) => new Failure({ code, field: "" });

/**
 * Every own record, the accepted ones too, since the server may be the thing that was lost. Only
 * accepted ones are left out, the bulky first, when they would make the file too large to deliver.
 */
async function payloadOf(study: Study): Promise<string> {
  const urgency = ({ state, bulky }: OwnRecord) => (state === "accepted" ? (bulky ? 0 : 1) : 2);
  const texts: string[] = [];
  let length = 0;
  for (const own of [...study.holdings.own.values()].sort((a, b) => urgency(b) - urgency(a))) {
    const text = JSON.stringify(await study.whole(own));
    length += text.length;
    if (own.state === "accepted" && length > FULL_PAYLOAD) break;
    texts.push(text);
  }
  return `[${texts.join(",")}]`;
}

export async function handoverText(study: Study): Promise<string> {
  const { id, tabletId, tabletName, sealKey } = study.membership;
  const payload = await payloadOf(study);
  // Not `crypto.subtle`, which plain HTTP lacks: that is where a file is most needed.
  const seal = hmac(sha256, utf8ToBytes(sealKey), utf8ToBytes(`${id}\n${tabletId}\n${payload}`));
  return JSON.stringify({
    format: FORMAT,
    version: VERSION,
    study: id,
    tablet: tabletId,
    name: tabletName,
    payload,
    seal: bytesToHex(seal),
  });
}

/** Keeps another tablet's file until the next sync. Only the server can check its seal. */
export async function carry(file: Blob, study: Study): Promise<void> {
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
  const text = JSON.stringify(content);
  const key = { study: study.id, digest: bytesToHex(sha256(utf8ToBytes(text))) };
  const from = String(content.name || content.tablet).slice(0, 100);
  await study.change(async (stores) => {
    await stores.objectStore("parcelFiles").put({ ...key, text });
    await stores
      .objectStore("parcels")
      .put({ ...key, from, count: records.length, state: "carried" });
  });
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
