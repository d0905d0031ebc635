// A study's own fields, as fieldtally_core/records/extra.py has them.

import type { Schema } from "@cfworker/json-schema";
import { type FieldRecord, type Json, type Problem, WITHDRAWAL } from "./record";
import { fromTyped } from "./typed";
import { schemaProblems } from "./validate";

export interface ExtraField {
  name: string;
  label: string;
  type: "text" | "number" | "integer" | "choice" | "yes_no" | "date";
  kind?: string | null;
  required?: boolean;
  minimum?: number | string | null;
  maximum?: number | string | null;
  choices?: string[];
}

export function fieldsOn(settings: Json, kind: string): ExtraField[] {
  const declared = (settings.extra_fields ?? []) as ExtraField[];
  return declared.filter((field) => (field.kind ?? kind) === kind);
}

function schemaOf({ type, minimum, maximum, choices }: ExtraField): Schema {
  if (type === "choice") return { enum: choices };
  if (type === "yes_no") return { type: "boolean" };
  if (type === "date") return { type: "string", format: "date" };
  if (type === "text") return { type: "string", minLength: 1, maxLength: 2000 };
  const largest = Number.MAX_SAFE_INTEGER;
  return { type, minimum: Number(minimum ?? -largest), maximum: Number(maximum ?? largest) };
}

/** The values of fields that have since been removed are kept. */
export function extraFromTyped(fields: ExtraField[], typed: Json, decimalMark: string): Json {
  const read = Object.entries(typed).map(([name, value]) => {
    const declared = fields.find((field) => field.name === name);
    return [name, fromTyped(value, declared ? schemaOf(declared) : {}, decimalMark)];
  });
  return Object.fromEntries(read.filter(([, value]) => value !== undefined));
}

export function misfit(declared: ExtraField, value: unknown, field: string): Problem[] {
  if (value === undefined) return declared.required ? [{ code: "required", field }] : [];
  const problems = schemaProblems(value, schemaOf(declared), field);
  const { type, minimum, maximum } = declared;
  if (problems.length || type !== "date") return problems;
  if (minimum && `${value}` < minimum)
    return [{ code: "extra_too_early", field, params: { day: minimum } }];
  if (maximum && `${value}` > maximum)
    return [{ code: "extra_too_late", field, params: { day: maximum } }];
  return [];
}

/** What a record leaves out, as one from release 1's app does, it keeps from its original. */
export function attachmentsOf(
  record: FieldRecord | undefined,
  find: (id: string) => FieldRecord | undefined,
): { extra: Json; photos: string[] } {
  const line = new Set<FieldRecord>();
  let step = record?.kind === WITHDRAWAL ? undefined : record;
  for (; step && !line.has(step); step = find(step.supersedes ?? "")) line.add(step);
  return {
    extra: [...line].find(({ extra }) => extra)?.extra ?? {},
    photos: [...line].find(({ photos }) => photos)?.photos ?? [],
  };
}
