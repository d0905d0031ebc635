// A form keeps the study's own fields and the photos beside its data, as `extra` and `photos`.

import { asText, decimalMark, formatDay, t } from "../language";
import type { Form } from "../protocol";
import { attachmentsOf, type ExtraField, extraFromTyped, fieldsOn, misfit } from "../records/extra";
import type { FieldRecord, Json, Problem } from "../records/record";
import type { Study } from "../storage/study";
import { Choices, FieldFrame, TextField } from "../widgets/fields";

const MOST_BUTTONS = 6;

export function attached(study: Study, record?: FieldRecord) {
  return attachmentsOf(record, (id) => study.holdings.find(id));
}

/** What a form adds to its record. A value that a correction leaves as it was only warns. */
export function readAttached(study: Study, kind: string, values: Json, original?: FieldRecord) {
  const fields = fieldsOn(study.info.settings, kind);
  const before = attached(study, original);
  // A draft from release 1 has neither.
  const extra = extraFromTyped(fields, (values.extra ?? before.extra) as Json, decimalMark());
  const photos = (values.photos ?? before.photos) as string[];
  const errors: Problem[] = [];
  const warnings: Problem[] = [];
  for (const field of fields) {
    const value = new Map(Object.entries(extra)).get(field.name);
    const unchanged = original && value === before.extra[field.name];
    (unchanged ? warnings : errors).push(...misfit(field, value, `data.extra.${field.name}`));
  }
  const any = (values: object) => Object.keys(values).length > 0;
  // Left out, they would be taken from the original.
  const parts = {
    ...((any(extra) || any(before.extra)) && { extra }),
    ...((any(photos) || any(before.photos)) && { photos }),
  };
  return { parts, errors, warnings };
}

export function ExtraFields({ form, kind }: { form: Form; kind: string }) {
  return fieldsOn(form.study.info.settings, kind).map((field) => (
    <ExtraInput key={field.name} form={form} field={field} />
  ));
}

function ExtraInput({ form, field }: { form: Form; field: ExtraField }) {
  const { label, type, required, minimum, choices = [] } = field;
  const name = `extra.${field.name}`;
  const value = `${form.get(name) ?? ""}`;
  if (type === "yes_no" || (type === "choice" && choices.length <= MOST_BUTTONS)) {
    const options = (type === "choice" ? choices : [true, false]).map(
      (option): [unknown, string] => [option, shown(option)],
    );
    if (!required && value) options.push([undefined, t("app.extra.none")]);
    return <Choices name={name} label={label} options={options} />;
  }
  if (type !== "choice" && type !== "date") {
    // Some numeric keypads have no minus.
    const keypad = type !== "text" && Number(minimum ?? -1) >= 0;
    const inputMode = keypad ? (type === "integer" ? "numeric" : "decimal") : undefined;
    return <TextField name={name} label={label} inputMode={inputMode} />;
  }
  const onInput = ({ target }: Event) => form.set(name, (target as HTMLInputElement).value);
  return (
    <FieldFrame field={`data.${name}`} label={label}>
      {(ties) =>
        type === "date" ? (
          <input {...ties} type="date" value={value} onInput={onInput} />
        ) : (
          <select {...ties} value={value} onInput={onInput}>
            {[...new Set(["", ...choices, value])].map((choice) => (
              <option key={choice} value={choice}>
                {choice}
              </option>
            ))}
          </select>
        )
      }
    </FieldFrame>
  );
}

function shown(value: unknown): string {
  if (typeof value === "boolean") return t(value ? "app.extra.yes" : "app.extra.no");
  return asText(value);
}

/** Each value with its label. */
export function extraFacts(study: Study, record: FieldRecord): string[][] {
  const fields = fieldsOn(study.info.settings, record.kind);
  return Object.entries(attached(study, record).extra).map(([name, value]) => {
    const field = fields.find((one) => one.name === name);
    return [field?.label ?? name, field?.type === "date" ? formatDay(`${value}`) : shown(value)];
  });
}
