// The forms of a herd's visit, which sentinel herds share.

import { formatDay, t } from "../language";
import { type Form, kind } from "../protocol";
import type { FieldRecord, Problem } from "../records/record";
import { choicesOf } from "../records/schemas";
import { correctionLink, formLink, type Params } from "../routes";
import type { Study } from "../storage/study";
import { Subject } from "../widgets/display";
import { Choices, Stepper, TextField } from "../widgets/fields";
import { FarmCard, visitText } from "./FarmCard";
import { farmOf, signOf } from "./farms";
import { type Count, herdKey } from "./rule";
import type { Unexamined } from "./survey";

const REASONS = choicesOf("herds", "herd_unexamined", "reason");
// As on the server: fewer animals left out may just have been sold.
const UNEXAMINED_FROM = 5;

interface Rules {
  /** By herd, the counts that a new one would only repeat. */
  counted(form: Form): Map<string, FieldRecord<Count>>;
  /** The warnings' codes. */
  stranger: string;
  repeated: string;
}

function subject(herd: string | undefined, study: Study): string {
  const farm = herd ? farmOf(study, herd) : undefined;
  return [herd, farm?.name, farm?.village].filter(Boolean).join(" · ");
}

const herdOf = ({ data }: Form): Params => (data.herd ? { herd: `${data.herd}` } : {});

export function herdKinds({ counted, stranger, repeated }: Rules) {
  function earlierCount(form: Form): FieldRecord<Count> | undefined {
    const earlier = counted(form).get(herdKey(`${form.data.herd}`));
    return earlier?.id === form.original?.id ? undefined : earlier;
  }

  function warnings({ herd, animals_examined: count }: Partial<Count>, form: Form): Problem[] {
    if (!herd) return [];
    const farm = farmOf(form.study, herd);
    if (!farm) return [{ code: stranger, field: "herd" }];
    const found: Problem[] = [];
    const earlier = earlierCount(form);
    if (earlier)
      found.push({
        code: repeated,
        field: "herd",
        params: { day: formatDay(earlier.observed_on) },
      });
    const size = farm.herd_size ?? 0;
    if (count && 2 * count < size && size - count >= UNEXAMINED_FROM)
      found.push({ code: "few_examined", field: "animals_examined", params: { size } });
    return found;
  }

  function Herd({ form }: { form: Form }) {
    const { params, study, original } = form;
    const farm = farmOf(study, `${form.data.herd}`);
    const earlier = !original && earlierCount(form);
    return (
      <>
        {params.herd ? (
          <Subject name={params.herd} detail={farm?.village} />
        ) : (
          <TextField name="herd" label={t("herds_app.herd")} />
        )}
        {farm && <FarmCard study={study} farm={farm} but={original?.id} />}
        {earlier && (
          <a class="button" href={correctionLink(study, earlier.id)}>
            {t("herds_app.correct_first", { day: formatDay(earlier.observed_on) })}
          </a>
        )}
      </>
    );
  }

  const herd_count = kind<Count>({
    title: () => t("herds_app.count"),
    summary: (data, study) => ({
      subject: subject(data.herd, study),
      detail: visitText(data, study),
    }),
    initial: (params) => ({ ...params, animals_infested: 0 }),
    rules: (data) =>
      data.animals_infested > data.animals_examined
        ? [{ code: "more_infested_than_examined", field: "animals_infested" }]
        : [],
    warnings,
    Fields: ({ form }) => (
      <>
        <Herd form={form} />
        <Stepper name="animals_examined" label={t("herds_app.examined")} min={1} />
        <Stepper name="animals_infested" label={t("herds_app.infested", signOf(form.study))} />
        {!form.original && (
          <a class="button quiet" href={formLink(form.study, "herd_unexamined", herdOf(form))}>
            {t("herds_app.could_not_examine")}
          </a>
        )}
      </>
    ),
  });

  const herd_unexamined = kind<Unexamined>({
    title: () => t("herds_app.unexamined"),
    summary: ({ herd, reason }, study) => ({
      subject: subject(herd, study),
      detail: reason ? visitText({ reason }, study) : "",
    }),
    warnings,
    // This form is reached from the herd's count, which may have been begun.
    settles: (params, study) => (params.herd ? [formLink(study, "herd_count", params)] : []),
    Fields: ({ form }) => (
      <>
        <Herd form={form} />
        <Choices
          name="reason"
          label={t("herds_app.reason")}
          hint={t("herds_app.reason.then")}
          options={REASONS.map((reason) => [reason, t(`herds_app.reason.${reason}`)])}
        />
      </>
    ),
  });

  return { herd_count, herd_unexamined };
}
