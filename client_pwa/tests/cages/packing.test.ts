import { gunzipSync, gzipSync } from "node:zlib";
import { afterEach, expect, test, vi } from "vitest";
import { packed } from "../../src/cages/packing";

const BYTES = Buffer.from(Array.from({ length: 300_000 }, (_, at) => (at * at) % 256));

afterEach(() => vi.unstubAllGlobals());

test("a file is gzipped, with every byte kept", async () => {
  const text = await packed(new Blob([BYTES]));
  expect(gunzipSync(Buffer.from(text, "base64")).equals(BYTES)).toBe(true);
});

test("a browser that cannot gzip sends the file as it is", async () => {
  vi.stubGlobal("CompressionStream", undefined);
  expect(await packed(new Blob([BYTES]))).toBe(BYTES.toString("base64"));
});

test("a browser that cuts its gzip short sends the file as it is", async () => {
  const cut = gzipSync(BYTES).subarray(0, -20);
  const flush = (out) => out.enqueue(cut);
  vi.stubGlobal(
    "CompressionStream",
    class extends TransformStream {
      constructor() {
        super({ transform() {}, flush });
      }
    },
  );
  expect((await packed(new Blob([BYTES]))) === BYTES.toString("base64")).toBe(true);
});
