import type { ComponentChildren } from "preact";
import { formatAge, t } from "../language";
import type { Decision } from "../storage/database";
import type { Study } from "../storage/study";
import { Notice } from "./display";
import { Icon } from "./Icon";

/** The server's decision, unless this tablet holds records that the server has not weighed. */
export function confirmedDecision(study: Study): Decision | undefined {
  return study.holdings.waiting.size ? undefined : study.membership.word?.decision;
}

interface Props {
  study: Study;
  /** The tablet's own decision, where the protocol can make one offline. */
  own?: Decision["status"];
  /** One plain sentence, and perhaps figures. */
  children?: ComponentChildren;
}

/** STOP or CONTINUE, whose word that is, and how old. */
export function DecisionCard({ study, own, children }: Props) {
  const { word } = study.membership;
  const confirmed = confirmedDecision(study);
  const status = confirmed?.status ?? own ?? word?.decision.status ?? "continue";
  const source = confirmed || (word && !own) ? "server" : "tablet";
  const age = word && formatAge(word.heardAt);
  const count = study.holdings.waiting.size;
  return (
    <>
      {word?.reopened && status === "continue" && (
        <Notice tone="bad">
          <strong>{t("app.reopened")}</strong> {t("app.reopened.why")}
        </Notice>
      )}
      <section class={`decision ${status}`} data-source={source}>
        <h2 aria-live="polite">
          <Icon name={status === "stop" ? "stop" : "go"} />
          {t(`app.status.${status}`)}
        </h2>
        {children}
        <p class="source">
          <strong>{t(`app.source.${source}`)}</strong>{" "}
          {age ? t(`app.source.${source}.age`, { age }) : t("app.source.never")}{" "}
          {source === "server" && count > 0 && t("app.source.unweighed", { count })}
        </p>
      </section>
    </>
  );
}
