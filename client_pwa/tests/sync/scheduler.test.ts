import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { synchronise } from "../../src/sync/exchange";
import { Scheduler } from "../../src/sync/scheduler";

vi.mock("../../src/sync/exchange", () => ({ synchronise: vi.fn() }));
vi.mock("../../src/sync/photos", () => ({ sendPhotos: async () => {} }));

beforeEach(() => vi.useFakeTimers());
afterEach(() => {
  vi.clearAllTimers();
  vi.resetAllMocks();
});

function scheduled({ stale = false, queued = 0, isWatched = () => true } = {}) {
  return new Scheduler({ membership: { word: { stale } }, queued }, () => {}, isWatched);
}

async function syncsAfter(seconds) {
  await vi.advanceTimersByTimeAsync(seconds * 1000);
  return synchronise.mock.calls.length;
}

test("a sync that was due soon is not made after another", async () => {
  const scheduler = scheduled();
  scheduler.soon();
  await scheduler.now();
  expect(await syncsAfter(29)).toBe(1);
});

test.each([
  [0, 1],
  [1, 2],
])("a save during a sync that leaves %d queued makes %d in all", async (queued, syncs) => {
  const scheduler = scheduled({ queued });
  synchronise.mockImplementationOnce(async () => scheduler.soon());
  await scheduler.now();
  expect(await syncsAfter(1)).toBe(syncs);
});

test("a fit is asked after only while somebody could see it", async () => {
  let watched = false;
  await scheduled({ stale: true, isWatched: () => watched }).now();
  expect(await syncsAfter(20)).toBe(1);
  watched = true;
  expect(await syncsAfter(3)).toBeGreaterThan(1);
});

test("with nobody looking, news is still asked for within a minute", async () => {
  await scheduled({ stale: true, isWatched: () => false }).now();
  expect(await syncsAfter(60)).toBe(2);
});
