import { t } from "../language";
import type { Form, ScreenProps } from "../protocol";
import { formLink, recordLink } from "../routes";
import { AddLink, Badge, Row } from "../widgets/display";
import { DecimalField, labelled, Stepper } from "../widgets/fields";
import { ChoicesOf, TrapField } from "./CaptureFields";
import { type Plot, planOf } from "./records";
import { plainKey } from "./tags";

const USES = ["used", "unused"] as const;

/** The sites that the server has chosen, and which are done. */
export function Plots({ study }: ScreenProps) {
  const sites = study.estimates?.sites as Record<Plot["use"], string[]> | undefined;
  const surveys = study.records<Plot>("habitat_plot");
  const done = new Map(surveys.map(({ id, data }) => [plainKey(data.plot), id]));
  const distance = planOf(study).unused_distance_m;
  const site = (plot: string, use: string) => {
    const id = done.get(plainKey(plot));
    const href = id ? recordLink(study, id) : formLink(study, "habitat_plot", { plot, use });
    return (
      <Row key={plot} href={href} title={plot}>
        <Badge tone={id ? "good" : "plain"}>{t(`traps_app.plots.${id ? "done" : "to_do"}`)}</Badge>
      </Row>
    );
  };
  const toDoFirst = (a: string, b: string) => +done.has(plainKey(a)) - +done.has(plainKey(b));
  return (
    <>
      <h2>{t("traps_app.plots")}</h2>
      <AddLink href={formLink(study, "habitat_plot")} label={t("traps_app.plots.other")} />
      {sites?.used.length ? (
        USES.map((use) => (
          <section key={use} class="stack sites">
            <h3>
              {t(`choice.use.${use}`)} ({sites[use].length})
              <small>{t(`traps_app.plots.${use}`, { distance })}</small>
            </h3>
            <ul class="rows">{[...sites[use]].sort(toDoFirst).map((plot) => site(plot, use))}</ul>
          </section>
        ))
      ) : (
        <p class="empty">{t("traps_app.plots.none")}</p>
      )}
    </>
  );
}

export function PlotFields({ form }: { form: Form }) {
  const hint = t("traps_app.plot.hint", { area: planOf(form.study).plot_area_m2 });
  return (
    <>
      <TrapField form={form} name="plot" />
      <ChoicesOf kind="habitat_plot" name="use" />
      <Stepper {...labelled("small_trees")} hint={hint} />
      <Stepper {...labelled("large_trees")} />
      <DecimalField {...labelled("canopy_opening")} />
    </>
  );
}
