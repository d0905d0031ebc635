import { expect, test } from "vitest";
import { dates } from "../../../shared/contract/vectors/dating.json";
import { dateDoubt } from "../../src/records/dating";

test.each(dates)("%s, entered on %j under %j, is doubted: %j", (day, entered, settings, doubt) => {
  expect(dateDoubt(day, entered, settings) ?? null).toEqual(doubt);
});
