import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { transfer } from "../../src/sync/transfer";

const GET = { method: "GET", headers: {} };

beforeEach(() => vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] }));
afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllGlobals();
});

/** A reply whose letters come a minute apart, and which then ends or hangs. */
function trickle(letters: number, ends: boolean) {
  vi.stubGlobal("fetch", async (_, { signal }) => {
    const body = new ReadableStream({
      start(stream) {
        signal.onabort = () => stream.error(new Error("cut"));
        for (let at = 1; at <= letters; at++)
          setTimeout(() => stream.enqueue(new Uint8Array([97])), at * 60_000);
        if (ends) setTimeout(() => stream.close(), letters * 60_000 + 1);
      },
    });
    return new Response(body);
  });
  return transfer("/", GET).catch(({ message }) => message);
}

test("a reply that keeps coming is waited for, however long it takes", async () => {
  const reply = trickle(30, true);
  await vi.advanceTimersByTimeAsync(31 * 60_000);
  expect(await reply).toEqual({ status: 200, text: "a".repeat(30) });
});

test("a reply that stops coming is cut", async () => {
  const reply = trickle(2, false);
  await vi.advanceTimersByTimeAsync(5 * 60_000);
  expect(await reply).toBe("cut");
});
