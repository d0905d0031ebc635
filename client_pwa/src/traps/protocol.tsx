import { t } from "../language";
import { kind, type Protocol } from "../protocol";
import type { Problem } from "../records/record";
import { type Params, studyLink } from "../routes";
import type { Study } from "../storage/study";
import { captureWarnings } from "./animals";
import { blocksOn, trapsToCheck } from "./blocks";
import { CaptureFields, captureDetail } from "./CaptureFields";
import { Home } from "./Home";
import { captureLink, nightLink, roundLink } from "./links";
import { PlotFields, Plots } from "./Plots";
import { Release } from "./Release";
import { RoundFields, roundSummary } from "./RoundFields";
import {
  awaitedOn,
  type Capture,
  type Merge,
  nightOf,
  type Plot,
  planOf,
  type Round,
  STATES,
  statesIn,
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
    const night = params.observed_on ?? study.today;
    const { emptied } = nightOf(study, night);
    const blocks = blocksOn(study, night);
    const names = trapsToCheck(study, night, blocks).map(({ name }) => name);
    const held = (name: string) => emptied.has(plainKey(name));
    const empty = names.filter((name) => !held(name));
    return { ...params, blocks, occupied: names.filter(held), empty };
  },
  rules: listedTwice,
  objections: (data) => (statesIn([data]).size ? [] : [{ code: "trap_round_blank", field: "" }]),
  next: (record, study) => nightLink(study, record.observed_on),
  back: backToNight,
  Fields: RoundFields,
});

const roundDraft = (study: Study, night: string) =>
  study.drafts.find(({ route }) => route === roundLink(study, night));
const afterCapture = (study: Study, night: string) =>
  roundDraft(study, night)?.route ?? nightLink(study, night);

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
  next: ({ observed_on }, study) => afterCapture(study, observed_on),
  // The next animal that a round has found. With no round, the next is typed in.
  following: ({ observed_on: night }, study) => {
    const draft = roundDraft(study, night);
    const [trap] = awaitedOn(study, night, draft ? [draft.entered.values] : []);
    const listed = draft || nightOf(study, night).rounds.length;
    return trap || !listed ? captureLink(study, night, trap) : afterCapture(study, night);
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
  screens: { plots: Plots, release: Release },
} satisfies Protocol;
