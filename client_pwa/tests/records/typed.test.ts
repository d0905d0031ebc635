import { expect, test } from "vitest";
import { fromTyped } from "../../src/records/typed";

const weight = (typed, mark) => fromTyped(typed, { type: "number" }, mark);

test.each([
  ["1,5", 1.5],
  ["1.5", 1.5],
  ["1.234,5", 1234.5],
  ["1,234.5", 1234.5],
  ["1 234,5", 1234.5],
  ["1\u202f234", 1234],
  ["1.234.567", 1234567],
  [" 21, ", 21],
  [",5", 0.5],
  ["0,125", 0.125],
  ["−3,5", -3.5],
])("%j is read as %d in either language", (typed, number) => {
  expect([weight(typed, "."), weight(typed, ",")]).toEqual([number, number]);
});

test.each(["1,5,2", "1.2.3", "1,23.4", "1 5", "1e3", "0x10", "12 g", ",", "-", "Infinity"])(
  "%j stays text, for validation to refuse",
  (typed) => {
    expect([weight(typed, "."), weight(typed, ",")]).toEqual([typed, typed]);
  },
);

test("three decimals need the language's own mark, since they may be thousands", () => {
  expect([weight("1,234", ","), weight("1,234", ".")]).toEqual([1.234, "1,234"]);
});

test("a count of 1.000 is never read as 1", () => {
  expect(fromTyped("1.000", { type: "integer" }, ".")).toBe("1.000");
});

test("blanks and fields that the schema lacks are left out, and ids stay text", () => {
  const schema = {
    type: "object",
    properties: {
      tag: { type: "string", minLength: 1 },
      weight: { type: "number" },
      counts: { type: "array", items: { type: "integer" } },
    },
  };
  const typed = { tag: " 007 ", weight: " ", counts: ["3", 4], gone: 1 };
  expect(fromTyped(typed, schema, ".")).toStrictEqual({ tag: "007", counts: [3, 4] });
});
