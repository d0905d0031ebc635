import { expect, test } from "vitest";
import { names } from "../../../shared/contract/vectors/names.json";
import { nameKey, plainText, searchKey } from "../../src/records/names";

test.each(names)("%j matches whatever its Unicode form", (typed, ...forms) => {
  expect([plainText(typed), nameKey(typed), searchKey(typed)]).toEqual(forms);
});
