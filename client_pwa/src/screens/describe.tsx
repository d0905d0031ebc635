// How any record reads in a list, whatever its protocol.

import { t } from "../language";
import type { Kind } from "../protocol";
import { ANSWER, type FieldRecord, WITHDRAWAL } from "../records/record";
import { protocolNamed } from "../registry";
import { inheritedRecords, type Study } from "../storage/study";
import { Badge, type Tone } from "../widgets/display";
import type { IconName } from "../widgets/Icon";

const STATES = {
  waiting: ["warn", "clock"],
  pooled: ["warn", "file"],
  accepted: ["good", "check"],
  approved: ["good", "check"],
  unapproved: ["plain", "clock"],
  refused: ["bad", "cross"],
  rejected: ["bad", "cross"],
  queried: ["info", "question"],
  outvoted: ["warn", "alert"],
  mended: ["plain", "pencil"],
  corrected: ["plain", "pencil"],
  withdrawn: ["plain", "minus"],
} satisfies Record<string, [Tone, IconName]>;
type State = keyof typeof STATES;

export function kindOf(study: Study, name: string): Kind | undefined {
  return protocolNamed(study.info.protocol)?.kinds[name];
}

/** The record that a withdrawal or an answer is about. */
function subjectOf(study: Study, record: Partial<FieldRecord>): FieldRecord | undefined {
  const id = record.kind === ANSWER ? record.data?.record : record.supersedes;
  const isRemark = record.kind === ANSWER || record.kind === WITHDRAWAL;
  return isRemark ? study.holdings.find(`${id}`) : undefined;
}

export function describe(study: Study, record: Pick<FieldRecord, "kind" | "data">) {
  const { kind: name } = record;
  if (name === WITHDRAWAL || name === ANSWER) {
    const about = subjectOf(study, record);
    const subject = about && kindOf(study, about.kind)?.summary(about.data, study).subject;
    const title = t(`app.kind.${name}`);
    return { title, subject: subject ?? title, detail: title };
  }
  const kind = kindOf(study, name);
  const title = kind?.title() ?? name;
  const { subject, detail = "" } = kind?.summary(record.data, study) ?? {};
  return { title, subject: subject || title, detail };
}

/** The version that took a record's place, if one has. */
export function successorOf(study: Study, id: string): FieldRecord | undefined {
  const { holdings } = study;
  const refused = holdings.isRefused(id);
  const ledger = holdings.ledger(false);
  if (!refused && ledger.standing(id) === "unapproved") return undefined;
  const [latest] = refused ? [holdings.mendedBy.get(id)] : ledger.rivals(id);
  return latest && latest !== id ? holdings.find(latest) : undefined;
}

export function stateOf(study: Study, id: string): State {
  const own = study.holdings.own.get(id)?.state;
  if (own === "waiting") return own;
  const successor = successorOf(study, id);
  if (own === "refused" && !successor) return own;
  const standing = study.holdings.ledger(false).standing(id);
  if (own !== "refused" && (standing === "rejected" || standing === "outvoted")) return standing;
  if (successor?.kind === WITHDRAWAL) return "withdrawn";
  if (successor) return own === "refused" ? "mended" : "corrected";
  if (study.holdings.pooled.has(id)) return "pooled";
  const review = study.holdings.reviews.get(id);
  if (review?.action === "query" && !review.answer) return "queried";
  if (review?.action === "approve") return "approved";
  return study.ledger.standing(id) === "unapproved" ? "unapproved" : "accepted";
}

/** The team's records that wait on their author: refused, or with a question unanswered. */
export function needingAttention(study: Study): string[] {
  const { own, refused, reviews } = study.holdings;
  const queried = [...reviews.values()].filter(({ action }) => action === "query");
  const ids = [...[...refused].map(({ record }) => record.id), ...queried.map((q) => q.record)];
  const inherited = new Set(study.derive(inheritedRecords).map(({ id }) => id));
  return [...new Set(ids)].filter(
    (id) =>
      (own.has(id) || inherited.has(id)) && ["refused", "queried"].includes(stateOf(study, id)),
  );
}

export function StateBadge({ study, id }: { study: Study; id: string }) {
  const state = stateOf(study, id);
  const [tone, icon] = STATES[state];
  return (
    <Badge tone={tone} icon={icon}>
      {t(`app.state.${state}`, { team: study.holdings.pooled.get(id)?.from })}
    </Badge>
  );
}
