import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";

/** Gives the service worker the SHA-256 of each script and style sheet, to check its copy by. */
export function withDigests(folder: string) {
  const digest = (url: string) =>
    createHash("sha256")
      .update(readFileSync(join(folder, url)))
      .digest("base64");
  return <Entry extends { url: string }>(entries: Entry[]) => ({
    manifest: entries.map((entry) =>
      /\.(js|css)$/.test(entry.url) ? { ...entry, sha256: digest(entry.url) } : entry,
    ),
  });
}
