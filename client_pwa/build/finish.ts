import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import type { Plugin } from "vite";

const LIMIT_BYTES = 120_000;

/** Holds the built app to its size limit, and copies htmx for the coordinator's pages. */
export function finish(folder: string): Plugin {
  return {
    name: "finish",
    apply: "build",
    enforce: "post",
    closeBundle: {
      // After the service worker is written, since tablets download it too.
      order: "post",
      sequential: true,
      handler() {
        cpSync("node_modules/htmx.org/dist/htmx.min.js", join(folder, "../vendor/htmx.min.js"));
        const bytes = readdirSync(folder, { recursive: true, withFileTypes: true })
          .filter((file) => file.isFile() && !file.name.endsWith(".png"))
          .map((file) => gzipSync(readFileSync(join(file.parentPath, file.name))).length)
          .reduce((sum, size) => sum + size, 0);
        const report = `The app is ${bytes} bytes gzipped, icons aside; the limit is ${LIMIT_BYTES}.`;
        if (bytes > LIMIT_BYTES) this.error(report);
        this.info(report);
      },
    },
  };
}
