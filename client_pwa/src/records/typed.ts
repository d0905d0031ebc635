// From what was typed in a form to a record's data.

import type { Schema } from "@cfworker/json-schema";
import { plainText } from "./names";
import { isObject } from "./record";
import { hasType, propertiesOf } from "./schemas";

const PLAIN = /^-?(\d+[.,]?\d*|[.,]\d+)$/;
const GROUPED = /^(-?[1-9]\d{0,2}([.,\s])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?$/;
const THOUSANDS_OR_DECIMALS = /^-?[1-9]\d{0,2}([.,])\d{3}$/;

/**
 * Reads `1,5`, `1.5` or `1.234,5`. Undefined for anything doubtful, such as `1,234`, unless its
 * mark is `decimalMark`, the one that the user's language writes decimals with.
 */
export function parseNumber(typed: string, decimalMark?: string): number | undefined {
  const text = plainText(typed);
  const doubtful = THOUSANDS_OR_DECIMALS.exec(text);
  if (doubtful && doubtful[1] !== decimalMark) return undefined;
  if (PLAIN.test(text)) return Number(text.replace(",", "."));
  const grouped = GROUPED.exec(text);
  if (grouped) return Number(`${grouped[1]?.replace(/[.,\s]/g, "")}.${grouped[3] ?? 0}`);
  return undefined;
}

/**
 * Turns typed numbers into numbers, trims labels, and leaves out blanks and fields that the schema
 * lacks. Text that is no number stays text, so that validation refuses it.
 */
export function fromTyped(value: unknown, schema: Schema, decimalMark: string): unknown {
  if (Array.isArray(value) && schema.items) {
    return value.map((item) => fromTyped(item, schema.items as Schema, decimalMark));
  }
  if (isObject(value) && schema.properties) {
    const fields = Object.entries(propertiesOf(schema))
      .map(([name, property]) => [name, fromTyped(value[name], property, decimalMark)])
      .filter(([, field]) => field !== undefined);
    return Object.fromEntries(fields);
  }
  if (typeof value !== "string") return value;
  if (!value.trim()) return undefined;
  if (hasType(schema, "integer")) return parseNumber(value) ?? value;
  if (hasType(schema, "number")) return parseNumber(value, decimalMark) ?? value;
  return schema.minLength ? value.trim() : value;
}
