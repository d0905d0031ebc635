// A logger's export travels inside a record, so it is queued and sent again like any other.

import { useState } from "preact/hooks";
import { t } from "../language";
import { type Form, kind } from "../protocol";
import { choicesOf, fieldSchema } from "../records/schemas";
import { Badge, FileButton } from "../widgets/display";
import { Choices, FieldFrame, labelled, Messages, TextField, worded } from "../widgets/fields";
import { mayHoldReadings } from "./exported";
import { onlySite, SiteField } from "./forms";
import { packed } from "./packing";

const MAX_PACKED = fieldSchema("cages", "logger_file", "content").maxLength ?? 0;
/** As `logger_files.MAX_BYTES` on the server. */
const MAX_BYTES = 16_000_000;

function FileField({ form }: { form: Form }) {
  const [fault, setFault] = useState("");

  /** Returns the code of what is wrong with it. */
  async function take(file: File): Promise<string> {
    // Or Save would send the file chosen before, while this one is being read or after it failed.
    form.set("content", undefined);
    form.set("file_name", undefined);
    if (!file.size) return "logger_empty";
    const content = file.size <= MAX_BYTES && (await packed(file));
    if (!content || content.length > MAX_PACKED) return "logger_too_large";
    if (!(await mayHoldReadings(file))) return "logger_not_readings";
    form.set("file_name", file.name.slice(-200));
    form.set("content", content);
    return "";
  }

  const chosen = Boolean(form.values.content);
  return (
    <FieldFrame
      group
      field="data.content"
      label={t("kind.logger_file")}
      hint={t("cages_app.file.hint")}
    >
      {() => (
        <div class="stack">
          {chosen && (
            <p>
              <Badge tone="good">{`${form.values.file_name}`}</Badge>
            </p>
          )}
          <FileButton
            label={t(chosen ? "cages_app.file.change" : "cages_app.file.choose")}
            onPick={(file) => take(file).then(setFault, () => setFault("logger_not_opened"))}
          />
          <Messages tone="bad" problems={fault ? [{ code: fault, field: "" }] : []} />
        </div>
      )}
    </FieldFrame>
  );
}

function Option({ name }: { name: string }) {
  const options = worded(name, choicesOf("cages", "logger_file", name));
  options.unshift([undefined, t("cages_app.file.automatic")]);
  return <Choices {...labelled(name)} options={options} />;
}

export const loggerFile = kind<{ site: string; file_name: string }>({
  title: () => t("kind.logger_file"),
  summary: ({ site, file_name }) => ({
    subject: [site, file_name].filter(Boolean).join(" · "),
    detail: t("kind.logger_file"),
  }),
  initial: (params, study) => ({ site: onlySite(study), ...params }),
  bulky: ["content"],
  Fields: ({ form }) => (
    <>
      <SiteField form={form} />
      <FileField form={form} />
      <details class="fold" open={Boolean(form.original)}>
        <summary>{t("cages_app.file.options")}</summary>
        <div class="stack">
          <Option name="date_order" />
          <Option name="temperature_unit" />
          <TextField {...labelled("channel")} hint={t("cages_app.channel.hint")} />
        </div>
      </details>
    </>
  ),
});
