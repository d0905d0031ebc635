import { formatDay, formatNumber, formatPercent, t } from "../language";
import { studyLink } from "../routes";
import type { Study } from "../storage/study";
import { Badge } from "../widgets/display";
import { briefOf, checkLink, type Outlook, seriesName } from "./fieldwork";
import { type Advice, seriesKey } from "./rule";

export const isDue = ({ next_on }: Advice, today: string) => next_on !== null && next_on <= today;

/** Go on or stop, the next cage and its day, and the forecast. */
export function SeriesCard({
  study,
  advice,
  alone,
}: {
  study: Study;
  advice: Advice;
  alone?: true;
}) {
  const { site, series, reason, next_cage: cage, next_on } = advice;
  const outlook = briefOf(study)?.series.find(
    (one) => seriesKey(one) === seriesKey(advice) && one.placed_on === advice.placed_on,
  );
  const due = isDue(advice, study.today);
  const when = next_on === study.today ? "due_today" : due ? "due" : "lift_on";
  return (
    <section class="card series" aria-label={seriesName(advice)}>
      <div>
        <h2>{seriesName(advice)}</h2>
        <small>{t("cages_app.placed_on", { day: formatDay(advice.placed_on) })}</small>
      </div>
      <p>
        <Badge tone={reason ? "bad" : "good"} icon={reason ? "stop" : "go"}>
          {t(`cages.advice.${reason ?? "continue"}`)}
        </Badge>
        {next_on && (
          <Badge tone={due ? "warn" : "plain"} icon="clock">
            {t(`cages_app.${when}`, { day: formatDay(next_on) })}
          </Badge>
        )}
      </p>
      {cage && (
        <a class={due ? "button primary" : "button"} href={checkLink(study, advice, cage)}>
          {t("cages_app.lift", { cage })}
        </a>
      )}
      {outlook ? <Forecast {...outlook} /> : <small>{t("cages_app.forecast.after_sync")}</small>}
      {!alone && (
        <a class="button quiet" href={studyLink(study, "series", { site, series })}>
          {t("cages_app.details")}
        </a>
      )}
    </section>
  );
}

const dayOrBeyond = (day?: string | null) => (day ? formatDay(day) : t("cages.beyond_horizon"));
const withoutYear = (day: string | null) => dayOrBeyond(day).replace(/ \d{4}$/, "");

function Forecast({
  degree_days,
  until,
  days_assumed: count,
  moult,
  weather,
  beyond_studied,
}: Outlook) {
  if (!moult || !weather) return <small>{t("cages_app.forecast.no_temperatures")}</small>;
  const assumed = t(`cages.assumed.${weather.years ? "years" : weather.kind}`, {
    count: weather.years,
    first: formatDay(weather.first ?? ""),
    last: formatDay(weather.last ?? ""),
    mean_c: formatNumber(weather.mean_c, 1),
  });
  return (
    <>
      {until && (
        <p class="so-far">
          {t("cages.so_far", { value: formatNumber(degree_days), day: formatDay(until) })}{" "}
          {count > 0 && <small>{t("cages.days_assumed", { count })}</small>}
        </p>
      )}
      <dl class="forecast">
        {moult.map(({ share, on, lower, upper, scenario }) => (
          <div key={share}>
            <dt>{t("cages_app.moulted", { share: formatPercent(share, 0) })}</dt>
            <dd>
              <strong>{dayOrBeyond(on)}</strong> {scenario && <small>{t("cages.scenario")}</small>}
              {lower && (
                <small>
                  {t("cages_app.range", { lower: withoutYear(lower), upper: withoutYear(upper) })}
                </small>
              )}
            </dd>
          </div>
        ))}
      </dl>
      {beyond_studied && <small>{t("cages_app.beyond")}</small>}
      <small>
        {t("cages_app.weather", { assumed: assumed[0]?.toLowerCase() + assumed.slice(1) })}
      </small>
    </>
  );
}
