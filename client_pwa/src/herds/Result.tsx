import { formatPercent, t } from "../language";
import type { Plan, Verdict } from "./inference";

export interface Outcome {
  verdict: Verdict;
  lower: number;
  upper: number;
  /** Only the server gives one. */
  estimate?: number | null;
  provisional?: boolean;
}

const percent = (share: number) => formatPercent(share, share > 0 && share < 0.1 ? 2 : 1);
const setting = (share: number) => formatPercent(share, 2).replace(/[.,]?0+(?=\s?%)/, "");

export function Result({ outcome, plan: { threshold, alpha } }: { outcome: Outcome; plan: Plan }) {
  const { verdict, lower, upper } = outcome;
  const estimate = outcome.provisional ? undefined : (outcome.estimate ?? undefined);
  const limit = setting(threshold);
  const across = (share: number) => 8 + (304 * share) / (1.2 * Math.max(upper, threshold));
  return (
    <section class={`card result ${verdict}`}>
      <h2>{t(`herds_app.verdict.${verdict}`, { threshold: limit })}</h2>
      {estimate !== undefined && (
        <p>
          <strong>{percent(estimate)}</strong> {t("herds_app.prevalence")}
        </p>
      )}
      <svg viewBox="0 0 320 56" aria-hidden="true">
        <path class="axis" d="M8 38H312" />
        <path class="range" d={`M${across(lower)} 38H${across(upper)}`} />
        <path class="limit" d={`M${across(threshold)} 20V54`} />
        {estimate !== undefined && <circle cx={across(estimate)} cy="38" r="7" />}
        <text x={Math.max(50, across(threshold))} y="14">
          {t("herds_app.limit", { threshold: limit })}
        </text>
      </svg>
      <p>
        {t("herds_app.bounds", {
          lower: percent(lower),
          upper: percent(upper),
          level: setting(1 - alpha),
        })}
      </p>
    </section>
  );
}
