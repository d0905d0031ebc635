// A file as the text that a record carries.

import { gzipped } from "../gzip";

const CHUNK = 0x2000;

/** In base64, gzipped first where the browser can. */
export async function packed(file: Blob): Promise<string> {
  const content = (await gzipped(file)) ?? file;
  const bytes = new Uint8Array(await new Response(content).arrayBuffer());
  let text = "";
  for (let at = 0; at < bytes.length; at += CHUNK) {
    text += String.fromCharCode(...bytes.subarray(at, at + CHUNK));
  }
  return btoa(text);
}
