// The same refusals, with the same codes, as fieldtally_core/records.

import { type Schema, validate } from "@cfworker/json-schema";
import { ANSWER, isObject, type Json, type Problem, WITHDRAWAL } from "./record";
import { hasType, kindSchemas, propertiesOf, RECORD_SCHEMA } from "./schemas";

/** A protocol's cross-field rules. They see only data that its schema accepts. */
export interface Rulebook {
  name: string;
  kinds: Record<string, { rules?(data: Json): Problem[] }>;
}

const FORMAT_CODES: Record<string, string> = {
  uuid: "not_an_id",
  sha256: "not_a_photo_name",
  date: "not_a_date",
  "date-time": "not_a_time",
};
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what it looks for
const UNSTORABLE = /[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]/u;

export function recordProblems(record: unknown, protocol: Rulebook): Problem[] {
  if (!isObject(record)) return [{ code: "not_an_object", field: "" }];
  const schemas = kindSchemas(protocol.name);
  const problems = schemaProblems(record, RECORD_SCHEMA, "");
  if (!problems.length) problems.push(...linkProblems(record));
  const kind = String(record.kind);
  const kinds = Object.keys(schemas);
  if (!kinds.includes(kind)) {
    const params = { choices: kinds.join(", ") };
    return problems.length ? problems : [{ code: "not_a_choice", field: "kind", params }];
  }
  if (!isObject(record.data)) return problems;
  const inData = schemaProblems(record.data, schemas[kind] ?? {}, "data");
  if (inData.length) return [...problems, ...inData];
  return [...problems, ...underData(protocol.kinds[kind]?.rules?.(record.data) ?? [])];
}

/** Protocols name a field as it is in `data`; a record's problems name it in full. */
export function underData(problems: Problem[]): Problem[] {
  return problems.map((problem) => ({
    ...problem,
    field: problem.field ? `data.${problem.field}` : "data",
  }));
}

function linkProblems({ id, kind, supersedes }: Json): Problem[] {
  const field = "supersedes";
  if (String(supersedes).toLowerCase() === String(id).toLowerCase()) {
    return [{ code: "supersedes_itself", field }];
  }
  if (kind === WITHDRAWAL && !supersedes) return [{ code: "required", field }];
  if (kind === ANSWER && supersedes) return [{ code: "answer_supersedes", field }];
  return [];
}

// The validator names a missing or unknown field only in prose, so objects are walked here.
export function schemaProblems(value: unknown, schema: Schema, field: string): Problem[] {
  const inner = (name: string | number) => (field ? `${field}.${name}` : `${name}`);
  if (value === null) return hasType(schema, "null") ? [] : [{ code: "required", field }];
  if (hasType(schema, "object")) {
    if (!isObject(value)) return [{ code: "not_an_object", field }];
    if (!schema.properties) return [];
    const properties = propertiesOf(schema);
    const known = Object.keys(properties);
    return [
      ...Object.entries(properties).flatMap(([name, property]) => {
        if (value[name] !== undefined) return schemaProblems(value[name], property, inner(name));
        return schema.required?.includes(name) ? [{ code: "required", field: inner(name) }] : [];
      }),
      ...Object.keys(value)
        .filter((name) => !known.includes(name))
        .map((name) => ({ code: "unknown_field", field: inner(name) })),
    ];
  }
  if (hasType(schema, "array")) {
    if (!Array.isArray(value)) return [{ code: "not_a_list", field }];
    const maximum = schema.maxItems ?? Infinity;
    if (value.length > maximum) return [{ code: "too_many", field, params: { maximum } }];
    const items = schema.items as Schema;
    return Array.from(value).flatMap((item, at) => schemaProblems(item ?? null, items, inner(at)));
  }
  const fault = valueFault(value, schema);
  return fault ? [{ ...fault, field }] : [];
}

function valueFault(value: unknown, schema: Schema): Omit<Problem, "field"> | undefined {
  const { errors } = validate(value, schema, "2019-09", {}, false);
  const broke = (keyword: string) => errors.some((error) => error.keyword === keyword);
  if (schema.enum) {
    const choices = schema.enum.filter((choice) => choice !== null).join(", ");
    return errors.length ? { code: "not_a_choice", params: { choices } } : undefined;
  }
  const formatCode = FORMAT_CODES[schema.format ?? ""];
  if (formatCode) return errors.length ? { code: formatCode } : undefined;
  if (hasType(schema, "boolean")) return broke("type") ? { code: "not_yes_or_no" } : undefined;
  if (hasType(schema, "string")) {
    if (typeof value !== "string") return { code: "not_text" };
    if (broke("maxLength")) return { code: "too_long", params: { maximum: schema.maxLength } };
    if (UNSTORABLE.test(value)) return { code: "unreadable_character" };
    return schema.minLength && !value.trim() ? { code: "required" } : undefined;
  }
  if (typeof value !== "number" || Number.isNaN(value)) return { code: "not_a_number" };
  if (broke("minimum")) return { code: "too_small", params: { minimum: schema.minimum } };
  if (broke("maximum")) return { code: "too_large", params: { maximum: schema.maximum } };
  return broke("type") ? { code: "not_whole" } : undefined;
}
