import { expect, test } from "vitest";
import { reckonDay } from "../../src/records/clock";

const noon = (day) => Date.parse(`${day}T12:00:00`);
const SYNCED_ON = "2026-06-15";

test.each([
  ["right", "2026-06-15", "2026-06-18", "2026-06-18", true],
  ["a year ahead", "2027-06-15", "2027-06-18", "2026-06-18", true],
  ["a year ahead, then put right", "2027-06-15", "2026-06-18", "2026-06-18", true],
  ["a year behind, then put right", "2025-06-15", "2026-06-18", "2026-06-18", true],
  ["two days ahead, just synced", "2026-06-17", "2026-06-17", "2026-06-15", true],
  ["two days ahead, and perhaps put right", "2026-06-17", "2026-06-20", "2026-06-18", false],
  ["right, then reset", "2026-06-15", "1970-01-01", "2026-06-15", false],
  ["right, then a year ahead", "2026-06-15", "2027-06-18", "2027-06-18", false],
  ["reset, just synced", "1970-01-01", "1970-01-01", "2026-06-15", true],
  ["reset, and perhaps again", "1970-01-01", "1970-01-03", "2026-06-17", false],
  ["reset, then put right", "1970-01-01", "2026-06-18", "2026-06-18", true],
])("the day by a clock that is %s", (_, readAtSync, readNow, day, sure) => {
  const hearing = { heardAt: noon(readAtSync), clockError: noon(readAtSync) - noon(SYNCED_ON) };
  expect(reckonDay(hearing, noon(readNow))).toEqual({ day, sure });
});

test("before any sync, only an impossible date is doubted", () => {
  expect(reckonDay(undefined, noon("2026-06-15")).sure).toBe(true);
  expect(reckonDay(undefined, noon("1970-01-01")).sure).toBe(false);
});
