import type { Schema } from "@cfworker/json-schema";

const FILES = import.meta.glob<Schema>("../../../shared/contract/schemas/*.json", {
  eager: true,
  import: "default",
});

function file(name: string): Schema {
  return FILES[`../../../shared/contract/schemas/${name}.json`] ?? {};
}

export const RECORD_SCHEMA = file("record");

/** The schema of each kind's `data`, as marshmallow exports it. */
export function kindSchemas(protocol: string): Record<string, Schema> {
  return { ...file(protocol), ...file("common") };
}

export function fieldSchema(protocol: string, kind: string, field: string): Schema {
  return propertiesOf(kindSchemas(protocol)[kind] ?? {})[field] ?? {};
}

export function choicesOf(protocol: string, kind: string, field: string): string[] {
  return fieldSchema(protocol, kind, field).enum?.filter(Boolean) ?? [];
}

export function hasType(schema: Schema, type: string): boolean {
  return [schema.type].flat().some((own) => own === type);
}

export function propertiesOf(schema: Schema): Record<string, Schema> {
  return (schema.properties ?? {}) as Record<string, Schema>;
}
