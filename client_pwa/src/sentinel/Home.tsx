import { Visits } from "../herds/Visits";
import { t } from "../language";
import type { ScreenProps } from "../protocol";
import { formLink } from "../routes";
import { DecisionCard } from "../widgets/DecisionCard";
import { AddLink, Notice } from "../widgets/display";
import { countedInMonthOf, dueInMonthOf, monthOf, type Season, seasonOf } from "./season";

const monthName = (month: number) => t("sentinel.months").split(" ")[month - 1];

export function Home({ study }: ScreenProps) {
  const season = study.info.settings as unknown as Season;
  const day = study.today;
  const year = seasonOf(season, day);
  const decision = study.membership.word?.decision;
  const stopped = decision?.status === "stop";
  // Last season's STOP stands until the next season's first visit reaches the server.
  const newSeason = stopped && year !== undefined && year > Number(decision.scope);
  const { closed } = study.info;
  const counting = !closed && year !== undefined && (!stopped || newSeason);
  const due = counting ? dueInMonthOf(study, day) : [];
  const blocked = due.filter(({ obstacle }) => obstacle).length;
  const count = due.length - blocked;
  const words = {
    count,
    month: monthName(monthOf(day)),
    first: monthName(season.first_month),
    last: monthName(season.last_month),
  };
  const thisMonth = due.length ? "sentinel.due" : "sentinel.month_done";
  const otherwise = stopped ? "sentinel.season_done" : "sentinel.off_season";
  const sentence = [
    (count || !blocked) && t(counting ? thisMonth : otherwise, words),
    blocked && t("sentinel.blocked", { count: blocked }),
  ]
    .filter(Boolean)
    .join(" ");
  const idle = !count && (newSeason || !stopped);
  return (
    <>
      {newSeason && count ? (
        <Notice tone="good" icon="go">
          <strong>{t("sentinel.new_season")}</strong> {sentence}
        </Notice>
      ) : (
        <DecisionCard study={study} neutral={idle ? t("herds_app.wait") : undefined}>
          <p>{sentence}</p>
        </DecisionCard>
      )}
      <Visits study={study} visits={due} counted={countedInMonthOf(study, day)} />
      {!closed && (
        <AddLink href={formLink(study, "herd_count")} label={t("herds_app.other_herd")} />
      )}
    </>
  );
}
