// A cage study as this tablet knows it.

import { t } from "../language";
import type { FieldRecord, Problem } from "../records/record";
import { formLink } from "../routes";
import type { Study } from "../storage/study";
import {
  accounted,
  allSeries,
  type Check,
  incubated,
  type Lifted,
  liftedCages,
  type OfCage,
  type OfSeries,
  type Settings,
  seriesKey,
  statusOf,
} from "./rule";

export interface Outlook extends OfSeries {
  placed_on: string;
  degree_days: number | null;
  until: string | null;
  days_assumed: number;
  weather: { kind: string; mean_c: number; first?: string; last?: string; years?: number } | null;
  beyond_studied?: boolean | null;
  moult:
    | {
        share: number;
        on: string | null;
        lower: string | null;
        upper: string | null;
        scenario?: string | null;
      }[]
    | null;
}

/** The server's part: it alone reads the logger files. */
export interface Brief {
  basis: { source: string };
  cages_fitted: number;
  series: Outlook[];
  files: {
    id: string;
    site: string;
    name: string;
    readings: number | null;
    first: string | null;
    last: string | null;
    problems: Problem[];
  }[];
}

export const settingsOf = (study: Study) => study.info.settings as unknown as Settings;
export const sitesOf = (study: Study) => (study.info.kit.sites ?? []) as string[];
export const briefOf = (study: Study) => study.estimates as Brief | null;

export function fieldwork(study: Study) {
  const from = (source: "records" | "counting") => {
    const lifted = liftedCages(study[source]("cage_check"), study[source]("incubator_result"));
    return { lifted, series: allSeries(settingsOf(study), study[source]("cage_series"), lifted) };
  };
  // A cage that awaits approval has been lifted all the same.
  const done = from("records");
  const approved = study.info.settings.approved_only ? from("counting") : done;
  return { ...done, status: statusOf(approved.series) };
}

/** The checks with nymphs still in the incubator. */
export function awaitingOutcome(study: Study): FieldRecord<Check>[] {
  const awaiting: FieldRecord<Check>[] = [];
  for (const cages of study.derive(fieldwork).lifted.values()) {
    for (const { checks, outcome } of cages.values()) {
      if (accounted(outcome?.data) < incubated(checks[0].data)) awaiting.push(checks[0]);
    }
  }
  return awaiting;
}

export function liftedCage(study: Study, cage: Partial<OfCage>): Lifted | undefined {
  const { lifted } = study.derive(fieldwork);
  return lifted.get(seriesKey(cage))?.get(cage.cage ?? 0);
}

export function seriesName({ site, series }: Partial<OfSeries>): string {
  return site ? t("cages_app.series", { site, series }) : "";
}

export function cageName(cage: Partial<OfCage>): string {
  return [seriesName(cage), cage.cage && t("cages_app.cage", cage)].filter(Boolean).join(" · ");
}

export function checkLink(study: Study, { site, series }: OfSeries, cage: number): string {
  return formLink(study, "cage_check", { site, series, cage: `${cage}` });
}

export function outcomeLink(study: Study, { id, data }: FieldRecord<Check>): string {
  const { site, series, cage } = data;
  return formLink(study, "incubator_result", { site, series, cage: `${cage}`, check_id: id });
}
