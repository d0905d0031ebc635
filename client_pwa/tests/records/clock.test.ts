import { expect, test } from "vitest";
import { reckonDay, trust } from "../../src/records/clock";

const noon = (day) => Date.parse(`${day}T12:00:00`);
const SYNCED_ON = "2026-06-15";

test.each([
  ["right", "2026-06-15", "2026-06-18", "2026-06-18", true],
  ["a year ahead", "2027-06-15", "2027-06-18", "2026-06-18", true],
  ["a year ahead, then put right", "2027-06-15", "2026-06-18", "2026-06-18", true],
  ["a year behind, then put right", "2025-06-15", "2026-06-18", "2026-06-18", true],
  ["two days from the server's", "2026-06-17", "2026-06-17", "2026-06-17", false],
  ["right, then reset", "2026-06-15", "1970-01-01", "2026-06-15", false],
  ["right, then a year ahead", "2026-06-15", "2027-06-18", "2027-06-18", false],
  ["reset, just synced", "1970-01-01", "1970-01-01", "2026-06-15", true],
  ["reset, and perhaps again", "1970-01-01", "1970-01-03", "2026-06-17", false],
  ["reset, then put right", "1970-01-01", "2026-06-18", "2026-06-18", true],
])("the day by a clock that is %s", (_, readAtSync, readNow, day, sure) => {
  const hearing = { heardAt: noon(readAtSync), clockError: noon(readAtSync) - noon(SYNCED_ON) };
  expect(reckonDay(hearing, noon(readNow))).toEqual({ day, sure });
});

test("of two clocks that disagree, the one that the technician chose is followed", () => {
  const heardAt = noon("2026-06-24");
  const hearing = { heardAt, clockError: heardAt - noon(SYNCED_ON) };
  trust("tablet", hearing);
  expect(reckonDay(hearing, noon("2026-06-26"))).toEqual({ day: "2026-06-26", sure: true });
  trust("server", hearing);
  expect(reckonDay(hearing, heardAt)).toEqual({ day: SYNCED_ON, sure: true });
  // The tablet may have been put right since.
  expect(reckonDay(hearing, noon("2026-06-26"))).toEqual({ day: "2026-06-17", sure: false });
  expect(reckonDay({ heardAt, clockError: heardAt - noon("2026-06-20") }, heardAt).sure).toBe(
    false,
  );
});

test("a server whose clock was reset is not followed", () => {
  const heardAt = noon(SYNCED_ON);
  const hearing = { heardAt, clockError: heardAt - noon("1970-01-01") };
  expect(reckonDay(hearing, heardAt)).toEqual({ day: SYNCED_ON, sure: true });
});

test("before any sync, only an impossible date is doubted", () => {
  expect(reckonDay(undefined, noon("2026-06-15")).sure).toBe(true);
  expect(reckonDay(undefined, noon("1970-01-01")).sure).toBe(false);
});
