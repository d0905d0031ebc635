import { grouped } from "../grouped";
import { formatDay, formatNumber, t } from "../language";
import type { Study } from "../storage/study";
import { DecisionCard } from "../widgets/DecisionCard";
import type { Advice } from "./advice";
import { kitOf, planOf } from "./records";

/** The reasons that an abundance could still change. */
const BY_PRECISION = ["no_recapture", "max_nights"];

export function inWholeAnimals({
  estimate,
  lower,
  upper,
}: Pick<Advice, "estimate" | "lower" | "upper">) {
  return {
    estimate: formatNumber(estimate && Math.round(estimate)),
    lower: formatNumber(lower && Math.floor(lower)),
    upper: formatNumber(upper && Math.ceil(upper)),
  };
}

interface Props {
  study: Study;
  advice: Advice;
  /** An abundance is still being worked out. */
  working: boolean;
  /** The session is too long past to go on with. */
  lapsed: boolean;
}

export function AdviceCard({ study, advice, working, lapsed }: Props) {
  const { scope, last_night: last, blocks } = advice;
  if (working && [advice, ...blocks].some(({ reason }) => BY_PRECISION.includes(reason))) {
    return <DecisionCard study={study} own={advice.status} neutral={t("traps_app.working")} />;
  }
  const over = lapsed && advice.status === "stop";
  return (
    <DecisionCard
      study={study}
      own={advice.status}
      neutral={over ? t("traps_app.no_session") : undefined}
    >
      <p>{lapsed ? t("traps_app.new_session") : adviceText(study, advice)}</p>
      {scope && last && (
        <p>
          <strong>
            {t(lapsed ? "traps_app.last_session" : "traps.session_dates", {
              count: scope === last ? 1 : 2,
              first: formatDay(scope),
              last: formatDay(last),
            })}
          </strong>
        </p>
      )}
      {advice.estimate !== null && (
        <p>
          {advice.block && `${t("traps.of_block", advice)} `}
          {t("traps.about", inWholeAnimals(advice))}
        </p>
      )}
      {scope && (
        <div class="tallied">
          {t("traps_app.session", { ...planOf(study), ...advice })}
          {advice.estimate !== null && advice.finished_nights < advice.nights && (
            <div>{t("traps.without_last_night")}</div>
          )}
          {advice.unlisted > 0 && <div>{t("traps.unlisted", { count: advice.unlisted })}</div>}
          {blocks.map((one) => (
            <div key={one.block}>
              {t(`traps_app.block.${one.status === "stop" ? "done" : "to_do"}`, one)}
            </div>
          ))}
        </div>
      )}
    </DecisionCard>
  );
}

function adviceText(study: Study, advice: Advice): string {
  const { reason, block, unreported } = advice;
  if (unreported) {
    const day = formatDay(advice.unreported_on ?? "");
    const whose = [...grouped(advice.unreported_areas, (area) => kitOf(study).teams?.[area] ?? "")]
      .map(([team, areas]) => (team ? `${team} (${areas.join(", ")})` : areas.join(", ")))
      .join("; ");
    const text = t("traps.advice.unreported", { count: unreported, day });
    return whose ? `${text} ${t("traps.unreported_in", { whose })}` : text;
  }
  const done = advice.blocks.filter(({ status }) => status === "stop").map((one) => one.block);
  if (done.length && !advice.nights) {
    return t("traps.advice.next_block", { done: done.join(", "), block });
  }
  const count = reason.endsWith("awaited") ? advice.awaited : advice.nights;
  return t(`traps.advice.${reason}`, { count, least: planOf(study).min_nights });
}
