import "./herds.css";
import { formatNumber, t } from "../language";
import type { ScreenProps } from "../protocol";
import { formLink } from "../routes";
import type { Study } from "../storage/study";
import { confirmedDecision, DecisionCard, isPartial } from "../widgets/DecisionCard";
import { AddLink, Figures } from "../widgets/display";
import { signOf } from "./farms";
import { type Outcome, Result } from "./Result";
import { ownBounds, survey, visitsToSettle } from "./survey";
import { Visits } from "./Visits";

export function Home({ study }: ScreenProps) {
  const { plan, progress, visits, counted, herdsCounted, infested } = study.derive(survey);
  const confirmed = confirmedDecision(study);
  const stopped = (confirmed ?? progress).status === "stop";
  const { closed } = study.info;
  const { waiting, sentences } = stopped
    ? { waiting: false, sentences: [t(`herds_app.${confirmed ? "stopped" : "stopped_here"}`)] }
    : nextStep(study);
  const outcome =
    stopped &&
    !isPartial(study, progress.status) &&
    (confirmed ?? { verdict: progress.settled, ...study.derive(ownBounds) });
  return (
    <>
      <DecisionCard
        study={study}
        own={progress.status}
        neutral={waiting ? t("herds_app.wait") : undefined}
      >
        <p>{sentences.join(" ")}</p>
        <Figures
          items={[
            [t("herds_app.counted"), formatNumber(herdsCounted)],
            [t("herds_app.found_infested", signOf(study)), formatNumber(infested)],
          ]}
        />
      </DecisionCard>
      {outcome && <Result outcome={outcome as Outcome} plan={plan} />}
      <Visits study={study} visits={stopped || closed ? [] : visits} counted={counted} />
      {!closed && (
        <AddLink href={formLink(study, "herd_count")} label={t("herds_app.other_herd")} />
      )}
    </>
  );
}

/** What a team can do today. A herd that could not be examined is not a visit to make. */
function nextStep(study: Study): { waiting: boolean; sentences: string[] } {
  const { plan, progress, visits } = study.derive(survey);
  const needed = visits.filter((visit) => visit.needed);
  const blocked = needed.filter(({ obstacle }) => obstacle).length;
  const open = needed.length - blocked;
  const early = plan.stop_when === "settled";
  const ifClean = early ? study.derive(visitsToSettle) : undefined;
  // With none left to make, the counts only await approval.
  const waiting = !(ifClean ?? open);
  const sentences = [
    ifClean && t("herds_app.if_clean", { count: ifClean }),
    !ifClean && !waiting && t(early ? "herds_app.to_visit" : "herds_app.go_on", { count: open }),
    blocked && ifClean === undefined && t("herds_app.blocked", { count: blocked }),
    waiting && (!blocked || ifClean === 0) && t("herds_app.up_to_coordinator"),
    progress.settled &&
      t(progress.settled === "inconclusive" ? "herds_app.undecidable" : "herds_app.settled"),
  ];
  return { waiting, sentences: sentences.filter(Boolean) as string[] };
}
