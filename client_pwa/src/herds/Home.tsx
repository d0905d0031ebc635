import "./herds.css";
import { formatNumber, formatPercent, t } from "../language";
import type { ScreenProps } from "../protocol";
import { formLink } from "../routes";
import { confirmedDecision, DecisionCard } from "../widgets/DecisionCard";
import { AddLink, Figures } from "../widgets/display";
import { survey } from "./survey";
import { Visits } from "./Visits";

interface Outcome {
  verdict: "above" | "below" | "inconclusive";
  estimate: number;
  lower: number;
  upper: number;
}

export function Home({ study }: ScreenProps) {
  const { plan, progress, visits, herdsCounted, infested } = study.derive(survey);
  const confirmed = confirmedDecision(study);
  const stopped = (confirmed ?? progress).status === "stop";
  const count = visits.filter(({ needed }) => needed).length;
  let sentence = count ? t("herds_app.go_on", { count }) : t("herds_app.up_to_coordinator");
  if (stopped) sentence = t(confirmed ? "herds_app.stopped" : "herds_app.stopped_here");
  return (
    <>
      <DecisionCard study={study} own={progress.status}>
        <p>{sentence}</p>
        <Figures
          items={[
            [t("herds_app.counted"), formatNumber(herdsCounted)],
            [t("herds_app.found_infested"), formatNumber(infested)],
          ]}
        />
      </DecisionCard>
      {stopped && confirmed && (
        <Result {...(confirmed as unknown as Outcome)} threshold={plan.threshold} />
      )}
      {!stopped && visits.length > 0 && <Visits study={study} visits={visits} />}
      <AddLink href={formLink(study, "herd_count")} label={t("herds_app.other_herd")} />
    </>
  );
}

function Result({ verdict, estimate, lower, upper, threshold }: Outcome & { threshold: number }) {
  const percent = (share: number) => formatPercent(share, share > 0 && share < 0.1 ? 2 : 1);
  const limit = formatPercent(threshold, 2).replace(/[.,]?0+(?=\s?%)/, "");
  const across = (share: number) => 8 + (304 * share) / (1.2 * Math.max(upper, threshold));
  return (
    <section class="card result">
      <h2>{t(`herds_app.verdict.${verdict}`, { threshold: limit })}</h2>
      <p>
        <strong>{percent(estimate)}</strong> {t("herds_app.prevalence")}
      </p>
      <svg viewBox="0 0 320 56" aria-hidden="true">
        <path class="axis" d="M8 38H312" />
        <path class="range" d={`M${across(lower)} 38H${across(upper)}`} />
        <path class="limit" d={`M${across(threshold)} 20V54`} />
        <circle cx={across(estimate)} cy="38" r="7" />
        <text x={Math.max(50, across(threshold))} y="14">
          {t("herds_app.limit", { threshold: limit })}
        </text>
      </svg>
      <p>{t("herds_app.bounds", { lower: percent(lower), upper: percent(upper) })}</p>
    </section>
  );
}
