import { expect, test } from "vitest";
import { azerty, keys, near, spoilt } from "../../../shared/contract/vectors/trap_tags.json";
import { fromAzerty, isNear, isSpoilt, tagKey } from "../../src/traps/tags";

test.each(keys)("the key of %j is %j", (typed, key) => {
  expect(tagKey(typed)).toBe(key);
});

test.each(spoilt)("a spreadsheet rounded %s: %s", (key, expected) => {
  expect(isSpoilt(key)).toBe(expected);
});

test.each(azerty)("a reader that typed %j meant %j", (typed, meant) => {
  expect(fromAzerty(tagKey(typed)) ?? null).toBe(meant);
});

test.each(near)("%s and %s are one character apart: %s", (one, other, expected) => {
  expect([isNear(one, other), isNear(other, one)]).toEqual([expected, expected]);
});
