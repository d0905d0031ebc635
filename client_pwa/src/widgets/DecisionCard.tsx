import type { ComponentChildren } from "preact";
import { useEffect } from "preact/hooks";
import { formatAge, formatDay, t } from "../language";
import type { Decision } from "../storage/database";
import type { Study } from "../storage/study";
import { Notice } from "./display";
import { Icon } from "./Icon";

/** The server's decision, unless this tablet holds records that the server has not weighed. */
export function confirmedDecision(study: Study): Decision | undefined {
  const { waiting, pooled } = study.holdings;
  return waiting.size || pooled.size ? undefined : study.membership.word?.decision;
}

/** Whether a decision rests on less than this tablet knows there to be. */
export function isPartial(study: Study, own?: Decision["status"]): boolean {
  const { membership, holdings } = study;
  // A restored server has yet to get back records or reviews that this tablet holds.
  if (holdings.copies.lacking.size) return true;
  if (confirmedDecision(study)) return false;
  // The last sync was cut before all the changes, or new settings, had come.
  if (own) return !!membership.word && membership.word.revision !== membership.revision;
  return [...holdings.waiting, ...holdings.pooled.values()].some(({ record }) => record.supersedes);
}

interface Props {
  study: Study;
  /** The tablet's own decision, where the protocol can make one offline. */
  own?: Decision["status"];
  /** A heading in place of STOP or CONTINUE, where neither says what to do today. */
  neutral?: string;
  /** One plain sentence, and perhaps figures. */
  children?: ComponentChildren;
}

/** The heading last shown for each study. */
const headings = new Map<string, string>();

/** Where today falls outside the days of fieldwork. */
function outOfSeason({ today, info: { settings } }: Study): string | undefined {
  const { opens_on: opens, closes_on: closes } = settings;
  if (opens && today < opens) return t("app.card.opens", { day: formatDay(`${opens}`) });
  if (closes && today > closes) return t("app.card.closed_on", { day: formatDay(`${closes}`) });
  return undefined;
}

/** STOP or CONTINUE, whose word that is, and how old. */
export function DecisionCard({ study, own, neutral, children }: Props) {
  const { word } = study.membership;
  const confirmed = confirmedDecision(study);
  const status = confirmed?.status ?? own ?? word?.decision.status ?? "continue";
  const source = confirmed || (word && !own) ? "server" : "tablet";
  const age = word && formatAge(word.heardAt);
  const { waiting, pooled } = study.holdings;
  const count = waiting.size + pooled.size;
  const teams = [...new Set([...pooled.values()].map(({ from }) => from))].join(", ");
  const { closed } = study.info;
  const unproven = status === "stop" && !neutral && isPartial(study, own);
  const instead = closed ? "closed" : unproven && "sync_first";
  const aside = instead ? t(`app.status.${instead}`) : neutral;
  const heading = aside ?? t(`app.status.${status}`);
  const look = aside ? "neutral" : status;
  const season = look === "continue" && outOfSeason(study);
  // The screen comes back scrolled as it was left, which must not hide a new answer.
  useEffect(() => {
    if ((headings.get(study.id) ?? heading) !== heading) scrollTo(0, 0);
    headings.set(study.id, heading);
  }, [study, heading]);
  return (
    <>
      {word?.reopened && look === "continue" && (
        <Notice tone="bad">
          <strong>{t("app.reopened")}</strong> {t("app.reopened.why")}
        </Notice>
      )}
      <section class={`decision ${look}`} data-source={source}>
        <h2 aria-live="polite">
          <Icon name={aside ? "minus" : status === "stop" ? "stop" : "go"} />
          {heading}
        </h2>
        {season && <p>{season}</p>}
        {instead ? <p>{t(`app.card.${instead}`)}</p> : children}
        <p class="source">
          <strong>{t(`app.source.${source}`)}</strong>{" "}
          {age ? t(`app.source.${source}.age`, { age }) : t("app.source.never")}{" "}
          {source === "server" && count > 0 && t("app.source.unweighed", { count })}
          {source === "tablet" &&
            pooled.size > 0 &&
            t("app.source.pooled", { count: pooled.size, teams })}
        </p>
      </section>
    </>
  );
}
