import { expect, test } from "vitest";
import { base } from "../../../shared/contract/vectors/records.json";
import { recordProblems } from "../../src/records/validate";
import { protocolNamed } from "../../src/registry";

const FILES = import.meta.glob("../../../shared/contract/vectors/records*.json", {
  eager: true,
  query: "raw",
  import: "default",
});
const CASES = Object.values(FILES)
  .map((text) => JSON.parse(text))
  .flatMap(({ cases, ...file }) => cases.map((one) => ({ ...file, ...one })));

function errorsIn(protocol, record) {
  const problems = recordProblems(record, protocolNamed(protocol));
  return Object.fromEntries(problems.map(({ field, code }) => [field, code]));
}

test.each(CASES)("$protocol: $name", ({ protocol, base, change, errors }) => {
  expect(errorsIn(protocol, { ...base, ...change })).toEqual(errors);
});

test("NaN is not a number, and undefined is missing", () => {
  const location = { latitude: Number.NaN, longitude: undefined };
  expect(errorsIn("herds", { ...base, location })).toEqual({
    "location.latitude": "not_a_number",
    "location.longitude": "required",
  });
});
