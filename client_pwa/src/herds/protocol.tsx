import { formatDay, t } from "../language";
import { type Form, kind, type Protocol } from "../protocol";
import type { Problem } from "../records/record";
import { choicesOf } from "../records/schemas";
import { formLink, type Params } from "../routes";
import type { Study } from "../storage/study";
import { Subject } from "../widgets/display";
import { Choices, Stepper, TextField } from "../widgets/fields";
import { Home } from "./Home";
import { type Count, herdKey } from "./rule";
import { drawOf, survey, type Unexamined } from "./survey";

const REASONS = choicesOf("herds", "herd_unexamined", "reason");

function subject(herd: string | undefined, study: Study): string {
  return [herd, herd && drawOf(study, herd)?.village].filter(Boolean).join(" · ");
}

function HerdField({ form: { params, study } }: { form: Form }) {
  if (!params.herd) return <TextField name="herd" label={t("herds_app.herd")} />;
  return <Subject name={params.herd} detail={drawOf(study, params.herd)?.village} />;
}

const herdOf = ({ data }: Form): Params => (data.herd ? { herd: `${data.herd}` } : {});

function herdWarnings({ herd }: { herd?: string }, { study, original }: Form): Problem[] {
  if (!herd) return [];
  if (!drawOf(study, herd)) return [{ code: "not_on_the_list", field: "herd" }];
  const earlier = study.derive(survey).counted.get(herdKey(herd));
  if (!earlier || earlier.id === original?.id) return [];
  const params = { day: formatDay(earlier.observed_on) };
  return [{ code: "counted_already", field: "herd", params }];
}

const count = kind<Count>({
  title: () => t("herds_app.count"),
  summary: (data, study) => ({
    subject: subject(data.herd, study),
    detail: t("herds_app.count.summary", {
      count: data.animals_infested,
      examined: data.animals_examined,
    }),
  }),
  initial: (params) => ({ ...params, animals_infested: 0 }),
  rules: (data) =>
    data.animals_infested > data.animals_examined
      ? [{ code: "more_infested_than_examined", field: "animals_infested" }]
      : [],
  warnings: herdWarnings,
  Fields: ({ form }) => (
    <>
      <HerdField form={form} />
      <Stepper name="animals_examined" label={t("herds_app.examined")} min={1} />
      <Stepper name="animals_infested" label={t("herds_app.infested")} />
      {!form.original && (
        <a class="button quiet" href={formLink(form.study, "herd_unexamined", herdOf(form))}>
          {t("herds_app.could_not_examine")}
        </a>
      )}
    </>
  ),
});

const unexamined = kind<Unexamined>({
  title: () => t("herds_app.unexamined"),
  summary: ({ herd, reason }, study) => ({
    subject: subject(herd, study),
    detail: reason ? t(`herds_app.reason.${reason}`) : "",
  }),
  warnings: herdWarnings,
  // This form is reached from the herd's count, which may have been begun.
  settles: (params, study) => (params.herd ? [formLink(study, "herd_count", params)] : []),
  Fields: ({ form }) => (
    <>
      <HerdField form={form} />
      <Choices
        name="reason"
        label={t("herds_app.reason")}
        hint={t("herds_app.reason.then")}
        options={REASONS.map((reason) => [reason, t(`herds_app.reason.${reason}`)])}
      />
    </>
  ),
});

export default {
  name: "herds",
  kinds: { herd_count: count, herd_unexamined: unexamined },
  Home,
} satisfies Protocol;
