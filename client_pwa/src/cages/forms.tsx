// Placing a series, checking a cage, and the incubator's result.

import { useLayoutEffect } from "preact/hooks";
import { formatDay, t } from "../language";
import { type Form, kind } from "../protocol";
import { plainText } from "../records/names";
import type { FieldRecord, Problem } from "../records/record";
import { choicesOf } from "../records/schemas";
import { studyLink } from "../routes";
import type { Study } from "../storage/study";
import { Figures, Subject } from "../widgets/display";
import { Choices, labelled, Stepper, TextField, worded } from "../widgets/fields";
import { cageName, fieldwork, liftedCage, seriesName, settingsOf, sitesOf } from "./fieldwork";
import {
  accounted,
  type Check,
  found,
  incubated,
  type OfSeries,
  type Outcome,
  type Placing,
  STAGES,
  seriesKey,
} from "./rule";

const seriesOf = (study: Study, data: Partial<OfSeries>) =>
  study.derive(fieldwork).series.get(seriesKey(data));

export function SiteField({ form: { study } }: { form: Form }) {
  return <Choices {...labelled("site")} options={sitesOf(study).map((site) => [site, site])} />;
}

/** The site, where this tablet has only one. */
export function onlySite(study: Study): string | undefined {
  const sites = study.info.areas.length ? study.info.areas : sitesOf(study);
  return sites.length === 1 ? sites[0] : undefined;
}

function CageFields({ form }: { form: Form }) {
  const { site, series, cage } = form.data as Partial<Check>;
  if (form.params.cage || form.data.check_id) {
    return <Subject name={t("cages_app.cage", { cage })} detail={seriesName({ site, series })} />;
  }
  return (
    <>
      <SiteField form={form} />
      <div class="pair">
        <TextField {...labelled("series")} />
        <TextField {...labelled("cage")} inputMode="numeric" />
      </div>
    </>
  );
}

/** Numbers run through the whole study, so the proposal holds whichever site is then chosen. */
function nextSeriesName(study: Study): string {
  const names = study.records<Placing>("cage_series").map(({ data }) => plainText(data.series));
  return `${names.reduce((most, name) => (/^\d{1,6}$/.test(name) ? Math.max(most, +name) : most), 0) + 1}`;
}

export const placing = kind<Placing>({
  title: () => t("kind.cage_series"),
  summary: (data) => ({
    subject: seriesName(data),
    detail: t("cages_app.series.summary", {
      cages: data.cages_unknown ? "?" : data.cages,
      nymphs: data.nymphs_per_cage,
    }),
  }),
  initial: (_, study) => ({
    site: onlySite(study),
    series: nextSeriesName(study),
    cages: settingsOf(study).cages_per_series,
    nymphs_per_cage: settingsOf(study).nymphs_per_cage,
  }),
  objections: (data, { study, original }) => {
    const kept = original && seriesKey(original.data) === seriesKey(data);
    return !kept && seriesOf(study, data) ? [{ code: "series_name_taken", field: "series" }] : [];
  },
  next: ({ data: { site, series } }, study) => studyLink(study, "series", { site, series }),
  Fields: ({ form }) => (
    <>
      <SiteField form={form} />
      <TextField {...labelled("series")} hint={t("cages_app.series.hint")} />
      <Stepper {...labelled("cages")} min={1} />
      <Stepper {...labelled("nymphs_per_cage")} min={1} />
    </>
  ),
});

function checkWarnings(data: Partial<Check>, { study, original, observedOn }: Form): Problem[] {
  if (!data.site || !data.series || !data.cage) return [];
  const problems: Problem[] = [];
  const warn = (code: string, field: string, params = {}) => problems.push({ code, field, params });
  const series = seriesOf(study, data);
  const other = liftedCage(study, data)?.checks.find(({ id }) => id !== original?.id);
  if (other) warn("cage_lifted_already", "cage", { day: formatDay(other.observed_on) });
  if (!series) return [...problems, { code: "series_unknown", field: "series" }];
  const { cages, cages_unknown, nymphs_per_cage: nymphs } = series.placing;
  const { next_cage: cage, placed_on } = series.advice;
  if (data.cage > cages && !cages_unknown) warn("cage_not_in_series", "cage", { cages });
  else if (!original && !other && cage && cage !== data.cage)
    warn("cage_not_next", "cage", { cage });
  if ((data.placed ?? 0) > nymphs) warn("more_placed_than_series", "placed", { nymphs });
  if (observedOn <= placed_on) warn("checked_before_placing", "", { day: formatDay(placed_on) });
  return problems;
}

/** Stays in view while the counters scroll by. */
function RunningTotal({ check }: { check: Partial<Check> }) {
  const placed = Number(check.placed) || 0;
  const missing = placed - found(check);
  return (
    <div class={`running-total ${missing < 0 ? "bad" : "plain"}`} role="status">
      <Figures
        items={[
          [t("cages_app.placed"), `${placed}`],
          [t("cages_app.found"), `${found(check)}`],
          [t(missing < 0 ? "cages_app.too_many" : "cages_app.missing"), `${Math.abs(missing)}`],
        ]}
      />
    </div>
  );
}

/** A form starts at zero, so zeros alone may be a slip. */
function NothingFound({ form }: { form: Form }) {
  const counted = found(form.data) > 0;
  useLayoutEffect(() => {
    if (counted && form.get("nothing_found")) form.set("nothing_found", undefined);
  });
  const options = worded("nothing_found", choicesOf("cages", "cage_check", "nothing_found"));
  return counted ? null : <Choices {...labelled("nothing_found")} options={options} />;
}

export const check = kind<Check>({
  title: () => t("kind.cage_check"),
  summary: (data) => ({
    subject: cageName(data),
    detail: data.nothing_found
      ? t(`choice.nothing_found.${data.nothing_found}`)
      : t("cages_app.check.summary", {
          adults: found({ adults_alive: data.adults_alive, adults_dead: data.adults_dead }),
          nymphs: found({
            nymphs_mobile: data.nymphs_mobile,
            nymphs_immobile: data.nymphs_immobile,
          }),
          dead: data.nymphs_dead,
        }),
  }),
  initial: (params, study) => ({
    site: onlySite(study),
    ...params,
    placed: (seriesOf(study, params)?.placing ?? settingsOf(study)).nymphs_per_cage,
    ...Object.fromEntries(STAGES.map((stage) => [stage, 0])),
  }),
  rules: (data) => {
    const params = { found: found(data), placed: data.placed };
    if (params.found > params.placed)
      return [{ code: "more_found_than_placed", field: "placed", params }];
    const sound = !(params.found && data.nothing_found);
    return sound ? [] : [{ code: "ticks_were_found", field: "nothing_found" }];
  },
  objections: (data) =>
    found(data) || data.nothing_found
      ? []
      : [{ code: "nothing_found_unconfirmed", field: "nothing_found" }],
  warnings: checkWarnings,
  Fields: ({ form }) => (
    <>
      <CageFields form={form} />
      <div class="stack">
        <RunningTotal check={form.data} />
        {STAGES.map((stage) => (
          <Stepper key={stage} {...labelled(stage)} />
        ))}
        <Stepper {...labelled("placed")} min={1} />
      </div>
      <NothingFound form={form} />
    </>
  ),
});

/** The cage of the check that a result names, or else the cage that it names. */
function cageOfOutcome(study: Study, data: Partial<Outcome>) {
  const named = study
    .records<Check>("cage_check")
    .find(({ id, supersedes }) => data.check_id && [id, supersedes].includes(data.check_id));
  return liftedCage(study, named?.data ?? data);
}

export const outcome = kind<Outcome>({
  title: () => t("kind.incubator_result"),
  summary: (data) => ({
    subject: cageName(data),
    detail: t("cages_app.result.summary", {
      moulted: data.incubator_moulted,
      dead: data.incubator_dead,
    }),
  }),
  initial: (params, study) => ({
    incubator_moulted: 0,
    incubator_dead: 0,
    ...cageOfOutcome(study, params)?.outcome?.data,
    ...params,
  }),
  rules: (data) =>
    (data.incubator_dead_immobile ?? 0) > data.incubator_dead
      ? [{ code: "more_motionless_than_dead", field: "incubator_dead_immobile" }]
      : [],
  objections: (data, { study }) => {
    const lifted = cageOfOutcome(study, data)?.checks[0].data;
    if (!lifted) return [];
    const limits: [string, number, number][] = [
      ["incubator_dead", accounted(data), incubated(lifted)],
      ["incubator_dead_immobile", data.incubator_dead_immobile ?? 0, lifted.nymphs_immobile],
    ];
    return limits
      .filter(([, count, nymphs]) => count > nymphs)
      .map(([field, , nymphs]) => ({ code: "more_than_incubated", field, params: { nymphs } }));
  },
  warnings: (data, { study, observedOn }) => {
    const lifted = cageOfOutcome(study, data)?.checks[0];
    if (!lifted) return [];
    const problems: Problem[] = [];
    const nymphs = incubated(lifted.data);
    const left = nymphs - accounted(data);
    if (left > 0) {
      const params = { left, nymphs };
      problems.push({ code: "incubated_unaccounted", field: "incubator_dead", params });
    }
    if (observedOn < lifted.observed_on) {
      const params = { day: formatDay(lifted.observed_on) };
      problems.push({ code: "incubator_before_check", field: "", params });
    }
    return problems;
  },
  Fields: ({ form }) => {
    const cage = cageOfOutcome(form.study, form.data);
    const lifted = cage?.checks[0];
    return (
      <>
        <CageFields form={form} />
        {lifted && (
          <p>
            {incubating(lifted)}
            {cage.outcome && `. ${t("cages_app.totals")}`}
          </p>
        )}
        <Stepper {...labelled("incubator_moulted")} />
        <Stepper {...labelled("incubator_dead")} />
        {(lifted?.data.nymphs_immobile !== 0 || "incubator_dead_immobile" in form.data) && (
          <TextField
            {...labelled("incubator_dead_immobile")}
            hint={t("cages_app.apart")}
            inputMode="numeric"
          />
        )}
      </>
    );
  },
});

export function incubating({ data, observed_on }: FieldRecord<Check>, soFar?: Outcome): string {
  const count = incubated(data) - accounted(soFar);
  return t("cages_app.incubating", { count, day: formatDay(observed_on) });
}
