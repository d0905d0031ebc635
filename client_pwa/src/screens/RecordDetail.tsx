import { attached, extraFacts } from "../attachments/ExtraFields";
import { Photos } from "../attachments/Photos";
import { formatDay, formatNumber, problemText, t } from "../language";
import { WITHDRAWAL } from "../records/record";
import { correctionLink, recordLink, studyLink } from "../routes";
import { Frame } from "../shell/Frame";
import type { Study } from "../storage/study";
import { Notice, type Tone } from "../widgets/display";
import { Icon } from "../widgets/Icon";
import { describe, kindOf, StateBadge, stateOf, successorOf } from "./describe";

const REVIEW_TONES: Record<string, Tone> = { approve: "good", reject: "bad", query: "info" };

export function Missing({ study }: { study: Study }) {
  return (
    <Frame title={study.info.name} study={study} back={studyLink(study)}>
      <p class="empty">{t("app.missing")}</p>
    </Frame>
  );
}

export function RecordDetail({ study, id }: { study: Study; id: string }) {
  const record = study.holdings.find(id);
  if (!record) return <Missing study={study} />;
  const { title, subject, detail } = describe(study, record);
  const state = stateOf(study, id);
  const errors = study.holdings.own.get(id)?.errors ?? [];
  const review = study.holdings.reviews.get(id);
  const reviewTone = review && REVIEW_TONES[review.action];
  const successor = successorOf(study, id);
  const changeable = !successor && kindOf(study, record.kind)?.Fields;
  const { location: place } = record;
  const facts = [
    ...extraFacts(study, record),
    [t("app.date"), formatDay(record.observed_on)],
    [t("app.observer"), record.observer],
    [t("app.note"), record.note],
    [
      t("app.place"),
      place && `${formatNumber(place.latitude, 5)} ; ${formatNumber(place.longitude, 5)}`,
    ],
  ].filter(([, value]) => value);
  return (
    <Frame title={title} study={study} back={studyLink(study, "records")}>
      <section class="card stack">
        <div>
          <h2>{subject}</h2>
          <p>{detail}</p>
          <StateBadge study={study} id={id} />
        </div>
        <dl class="facts">
          {facts.map(([label, value]) => (
            <div key={label}>
              <dt>{label}</dt>
              <dd>{value}</dd>
            </div>
          ))}
        </dl>
        <Photos study={study} names={attached(study, record).photos} />
        {study.holdings.erasures.has(id) && <small>{t("app.erased")}</small>}
      </section>
      {state === "refused" && (
        <Notice tone="bad">
          <strong>{t("app.refused.why")}</strong>
          {errors.map((error) => (
            <p key={error.field + error.code}>{problemText(error)}</p>
          ))}
        </Notice>
      )}
      {state === "outvoted" && <Notice tone="warn">{t("app.outvoted.why")}</Notice>}
      {study.holdings.ledger(false).ruled(id) && !successor && (
        <Notice tone="info">{t("app.edit.held")}</Notice>
      )}
      {reviewTone && (
        <Notice tone={reviewTone}>
          <strong>{t(`app.review.${review.action}`)}</strong>
          <p>{review.reason}</p>
          {review.answer && <p>{t("app.answered", { answer: review.answer })}</p>}
        </Notice>
      )}
      {review?.action === "query" && (
        <a class="button primary" href={studyLink(study, `answer/${id}`)}>
          {t("app.answer")}
        </a>
      )}
      {successor && (
        <a class="button" href={recordLink(study, successor.id)}>
          {t(successor.kind === WITHDRAWAL ? "app.see_withdrawal" : "app.see_latest")}
        </a>
      )}
      {changeable && (
        <a
          class={`button ${state === "refused" ? "primary" : ""}`}
          href={correctionLink(study, id)}
        >
          <Icon name="pencil" />
          {t(state === "refused" ? "app.mend" : "app.correct")}
        </a>
      )}
      {state === "refused" && (
        <button type="button" class="button" onClick={() => study.retry(id)}>
          <Icon name="sync" />
          {t("app.send_again")}
        </button>
      )}
      {changeable && (
        <a class="button quiet" href={studyLink(study, `withdraw/${id}`)}>
          {t("app.withdraw")}
        </a>
      )}
    </Frame>
  );
}
