import "./traps.css";
import { formatDay, formatNumber, t } from "../language";
import type { ScreenProps } from "../protocol";
import { addDays, daysBetween } from "../records/days";
import { leaveFor, recordLink, studyLink } from "../routes";
import type { Study } from "../storage/study";
import { confirmedDecision, DecisionCard } from "../widgets/DecisionCard";
import { AddLink, Notice, Paged, Row } from "../widgets/display";
import { type Advice, advise } from "./advice";
import { captureDetail } from "./CaptureFields";
import { captureLink, nightLink, roundLink } from "./links";
import { roundSummary } from "./RoundFields";
import { nightOf, planOf, trapsToCheck } from "./records";
import { tagKey } from "./tags";

interface FittedSession {
  first_night: string;
  animals: number;
  estimate: number | null;
  lower: number | null;
  upper: number | null;
}

function ownAdvice(study: Study): Advice {
  return advise({
    plan: planOf(study),
    part: study.info.kit.part as string[],
    rounds: study.counting("trap_round"),
    captures: study.counting("capture"),
    merges: study.counting("tag_merge"),
  });
}

function inWholeAnimals({ estimate, lower, upper }: Pick<Advice, "estimate" | "lower" | "upper">) {
  return {
    estimate: formatNumber(estimate && Math.round(estimate)),
    lower: formatNumber(lower && Math.floor(lower)),
    upper: formatNumber(upper && Math.ceil(upper)),
  };
}

export function Home({ study, params }: ScreenProps) {
  const advice = (confirmedDecision(study) as Advice | undefined) ?? study.derive(ownAdvice);
  const { reason, scope, last_night: last } = advice;
  const plan = planOf(study);
  const night = params.night ?? study.today;
  const count = reason.endsWith("awaited") ? advice.awaited : advice.nights;
  const lapsed = last && daysBetween(last, night) > plan.session_gap_days;
  // By more than time zones can explain.
  const ahead = last && daysBetween(study.today, last) > 1;
  const unfinished = last && (advice.awaited ? last : advice.status !== "stop" && addDays(last, 1));
  return (
    <>
      <DecisionCard study={study} own={advice.status}>
        <p>{t(`traps.advice.${reason}`, { count, least: plan.min_nights })}</p>
        {scope && last && (
          <p>
            <strong>
              {t("traps.session_dates", {
                count: advice.nights,
                first: formatDay(scope),
                last: formatDay(last),
              })}
            </strong>
          </p>
        )}
        {advice.estimate !== null && <p>{t("traps.about", inWholeAnimals(advice))}</p>}
        {scope && <div class="tallied">{t("traps_app.session", { ...plan, ...advice })}</div>}
      </DecisionCard>
      {ahead && (
        <Notice tone="warn">{t("traps_app.session_ahead", { day: formatDay(last) })}</Notice>
      )}
      {lapsed && (
        <Notice tone="info">
          {t("traps_app.session_over")}
          {unfinished && (
            <a class="button small resume" href={nightLink(study, unfinished)}>
              {t(advice.awaited ? "traps_app.finish" : "traps_app.resume", {
                day: formatDay(unfinished),
              })}
            </a>
          )}
        </Notice>
      )}
      <Night study={study} night={night} />
      <a class="button" href={studyLink(study, "plots")}>
        {t("traps_app.plots")}
      </a>
      <FittedSessions sessions={(study.estimates?.sessions ?? []) as FittedSession[]} />
    </>
  );
}

function Night({ study, night }: { study: Study; night: string }) {
  const { rounds, captures, states, emptied } = nightOf(study, night);
  const awaited = [...states].filter(([trap, state]) => state === "occupied" && !emptied.has(trap));
  return (
    <>
      <label class="morning">
        {t("traps_app.morning")}
        <input
          type="date"
          value={night}
          onChange={({ currentTarget: { value } }) => {
            // A year being typed goes through 0002 and 0020.
            if (/^[12]\d{3}-/.test(value)) leaveFor(nightLink(study, value));
          }}
        />
      </label>
      {awaited.length > 0 && (
        <section class="stack sites awaited">
          <h2>{t("traps_app.to_record")}</h2>
          <ul class="rows">
            {awaited.map(([trap]) => (
              <Row key={trap} href={captureLink(study, night, trap)} title={trap} />
            ))}
          </ul>
        </section>
      )}
      {trapsToCheck(study, states).length > 0 && (
        <a class={`button${rounds.length ? "" : " primary"}`} href={roundLink(study, night)}>
          {t(rounds.length ? "traps_app.round.more" : "traps_app.round")}
        </a>
      )}
      <AddLink href={captureLink(study, night)} label={t("traps_app.capture")} />
      {rounds.length + captures.length > 0 && (
        <>
          <h2>{t("traps_app.caught")}</h2>
          <Paged items={captures}>
            {(shown) => (
              <ul class="rows">
                {rounds.map(({ id, data }) => (
                  <Row
                    key={id}
                    href={recordLink(study, id)}
                    title={t("kind.trap_round")}
                    detail={roundSummary(data)}
                  />
                ))}
                {shown.map(({ id, data }) => (
                  <Row
                    key={id}
                    href={recordLink(study, id)}
                    title={tagKey(data.tag) || t("traps_app.unmarked")}
                    detail={captureDetail(data)}
                  />
                ))}
              </ul>
            )}
          </Paged>
        </>
      )}
    </>
  );
}

function FittedSessions({ sessions }: { sessions: FittedSession[] }) {
  if (!sessions.length) return null;
  return (
    <section class="card fitted">
      <h2>{t("traps_app.past")}</h2>
      <small>{t("traps_app.past.hint")}</small>
      <table>
        <thead>
          <tr>
            {["session", "animals", "estimate"].map((name) => (
              <th key={name}>{t(`traps.fact.${name}`)}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {sessions.map((session) => {
            const { estimate, lower, upper } = inWholeAnimals(session);
            return (
              <tr key={session.first_night}>
                <td>{formatDay(session.first_night)}</td>
                <td>{formatNumber(session.animals)}</td>
                <td>{session.upper === null ? estimate : `${estimate} (${lower}–${upper})`}</td>
              </tr>
            );
          })}
        </tbody>
      </table>
    </section>
  );
}
