import { t } from "../language";
import { kind, type Protocol } from "../protocol";
import type { Problem } from "../records/record";
import { type Params, studyLink } from "../routes";
import type { Study } from "../storage/study";
import { captureWarnings } from "./animals";
import { CaptureFields, captureDetail } from "./CaptureFields";
import { Home } from "./Home";
import { nightLink, roundLink } from "./links";
import { PlotFields, Plots } from "./Plots";
import { RoundFields, roundSummary } from "./RoundFields";
import {
  type Capture,
  type Merge,
  nightOf,
  type Plot,
  planOf,
  type Round,
  STATES,
  statesIn,
  trapsToCheck,
} from "./records";
import { plainKey, tagKey, UNMARKED } from "./tags";

function listedTwice(round: Round): Problem[] {
  const seen = new Set<string>();
  for (const field of STATES) {
    for (const trap of round[field] ?? []) {
      if (seen.has(plainKey(trap))) return [{ code: "trap_listed_twice", field, params: { trap } }];
      seen.add(plainKey(trap));
    }
  }
  return [];
}

// Else a past night being typed up would give way to today, unnoticed.
const backToNight = (params: Params, study: Study) =>
  nightLink(study, params.observed_on ?? study.today);

const round = kind<Round>({
  title: () => t("kind.trap_round"),
  summary: (data) => ({ subject: t("kind.trap_round"), detail: roundSummary(data) }),
  // Most traps are empty, so the round starts that way and only the others are tapped.
  initial: (params, study) => {
    const { states, emptied } = nightOf(study, params.observed_on ?? study.today);
    const names = trapsToCheck(study, states).map(({ name }) => name);
    const held = (name: string) => emptied.has(plainKey(name));
    return { ...params, occupied: names.filter(held), empty: names.filter((name) => !held(name)) };
  },
  rules: listedTwice,
  objections: (data) => (statesIn([data]).size ? [] : [{ code: "trap_round_blank", field: "" }]),
  next: (record, study) => nightLink(study, record.observed_on),
  back: backToNight,
  Fields: RoundFields,
});

const capture = kind<Capture>({
  title: () => t("kind.capture"),
  summary: (data) => ({
    subject: data.tag === undefined ? "" : tagKey(data.tag) || t("traps_app.unmarked"),
    detail: captureDetail(data),
  }),
  initial: (params, study) => ({ ...params, species: planOf(study).species, fate: "released" }),
  // The server does without these, for the sake of old tables. An animal in hand has them.
  objections: (data, { original }) =>
    (original ? [] : (["trap", "species", "sex", "marking"] as const))
      .filter((field) => !data[field] && (field !== "marking" || tagKey(data.tag) !== UNMARKED))
      .map((field) => ({ code: "required", field })),
  warnings: captureWarnings,
  next: ({ observed_on }, study) => {
    const unfinished = study.drafts.find(({ route }) => route === roundLink(study, observed_on));
    return unfinished?.route ?? nightLink(study, observed_on);
  },
  back: backToNight,
  Fields: CaptureFields,
});

const plot = kind<Plot>({
  title: () => t("kind.habitat_plot"),
  summary: ({ plot = "", use, small_trees: small, large_trees: large }) => ({
    subject: `${t("field.plot")} ${plot}`,
    detail: t("traps_app.plot.summary", { use: use && t(`choice.use.${use}`), small, large }),
  }),
  warnings: (data, { study, original }) =>
    study
      .records<Plot>("habitat_plot")
      .some(
        (other) => other.id !== original?.id && plainKey(other.data.plot) === plainKey(data.plot),
      )
      ? [{ code: "plot_surveyed_again", field: "plot" }]
      : [],
  next: (_, study) => studyLink(study, "plots"),
  back: (_, study) => studyLink(study, "plots"),
  Fields: PlotFields,
});

const merge = kind<Merge>({
  title: () => t("kind.tag_merge"),
  summary: (data) => ({ subject: `${data.tag} = ${data.same_as}`, detail: t("kind.tag_merge") }),
  rules: (data) => {
    const field = (["tag", "same_as"] as const).find((name) => tagKey(data[name]) === UNMARKED);
    if (field) return [{ code: "tag_merge_unmarked", field }];
    const same = tagKey(data.tag) === tagKey(data.same_as);
    return same ? [{ code: "tag_merge_same", field: "same_as" }] : [];
  },
});

export default {
  name: "traps",
  kinds: { trap_round: round, capture, habitat_plot: plot, tag_merge: merge },
  Home,
  screens: { plots: Plots },
} satisfies Protocol;
