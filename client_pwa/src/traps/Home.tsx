import "./traps.css";
import { formatDay, formatNumber, t } from "../language";
import type { ScreenProps } from "../protocol";
import { addDays, daysBetween } from "../records/days";
import { leaveFor, recordLink, studyLink } from "../routes";
import type { Study } from "../storage/study";
import { AddLink, Notice, Paged, Row } from "../widgets/display";
import { AdviceCard, inWholeAnimals } from "./AdviceCard";
import { blocksIn, trapsToCheck } from "./blocks";
import { captureDetail } from "./CaptureFields";
import { captureLink, nightLink, roundLink } from "./links";
import { toRelease } from "./Release";
import { roundSummary } from "./RoundFields";
import { awaitedOn, nightOf, planOf, trapsOf } from "./records";
import { tagKey } from "./tags";
import { useAdvice } from "./useAdvice";

interface FittedSession {
  first_night: string;
  animals: number;
  estimate: number | null;
  lower: number | null;
  upper: number | null;
}

export function Home({ study, params }: ScreenProps) {
  const { advice, working } = useAdvice(study);
  const { last_night: last, unreported_on: gap } = advice;
  const night = params.night ?? study.today;
  const lapsed = !!last && daysBetween(last, night) > planOf(study).session_gap_days;
  // By more than time zones can explain.
  const ahead = last && daysBetween(study.today, last) > 1;
  const unfinished = last && (advice.awaited ? last : advice.status !== "stop" && addDays(last, 1));
  return (
    <>
      <AdviceCard study={study} advice={advice} working={working} lapsed={lapsed} />
      {gap && gap !== night && (
        <a class="button small" href={nightLink(study, gap)}>
          {t("traps_app.finish_night", { day: formatDay(gap) })}
        </a>
      )}
      {ahead && (
        <Notice tone="warn">{t("traps_app.session_ahead", { day: formatDay(last) })}</Notice>
      )}
      {lapsed && unfinished && !gap && !working && (
        <Notice tone="info">
          {t("traps_app.session_over")}
          <a class="button small resume" href={nightLink(study, unfinished)}>
            {t(advice.awaited ? "traps_app.finish" : "traps_app.resume", {
              day: formatDay(unfinished),
            })}
          </a>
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
  const { rounds, captures } = nightOf(study, night);
  const awaited = awaitedOn(study, night);
  const due = trapsToCheck(study, night).length > 0;
  // Another block may have been set too.
  const open = due || trapsToCheck(study, night, blocksIn(trapsOf(study))).length > 0;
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
            {awaited.map((trap) => (
              <Row key={trap} href={captureLink(study, night, trap)} title={trap} />
            ))}
          </ul>
        </section>
      )}
      {open && (
        <a
          class={`button${rounds.length || !due ? "" : " primary"}`}
          href={roundLink(study, night)}
        >
          {t(rounds.length ? "traps_app.round.more" : "traps_app.round")}
        </a>
      )}
      <AddLink href={captureLink(study, night)} label={t("traps_app.capture")} />
      {toRelease(study, night).length > 0 && (
        <a class="button" href={studyLink(study, "release", { night })}>
          {t("traps_app.release")}
        </a>
      )}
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
