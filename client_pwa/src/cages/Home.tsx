import "./cages.css";
import { formatDay, formatNumber, problemText, t } from "../language";
import type { ScreenProps } from "../protocol";
import { nameKey } from "../records/names";
import { byDate } from "../records/record";
import { formLink, recordLink } from "../routes";
import type { Study } from "../storage/study";
import { confirmedDecision, DecisionCard } from "../widgets/DecisionCard";
import { Fold, Notice, Paged, Row } from "../widgets/display";
import { Messages } from "../widgets/fields";
import { useKept } from "../widgets/useKept";
import {
  awaitingOutcome,
  briefOf,
  cageName,
  fieldwork,
  liftedCage,
  outcomeLink,
  sitesOf,
} from "./fieldwork";
import { incubating } from "./forms";
import { type Advice, seriesKey } from "./rule";
import { isDue, SeriesCard } from "./SeriesCard";

type Here = (subject: { site: string }) => boolean;

// No site is called this: names are trimmed.
const MINE = " ";
const FIRST_CARDS = 8;

const turn = ({ next_on, site, placed_on }: Advice) => `${next_on} ${site} ${placed_on}`;

const among =
  (sites: string[]): Here =>
  ({ site }) =>
    sites.some((one) => nameKey(one) === nameKey(site));

/** What this team has to do today. `running` is in the order due. */
function todaysWork(study: Study, running: Advice[], stopped: boolean): string {
  const { areas } = study.info;
  const mine: Here = areas.length ? among(areas) : () => true;
  const own = running.filter(mine);
  const due = own.filter((advice) => isDue(advice, study.today)).length;
  const next = own[0]?.next_on;
  if (!stopped && due) return t("cages_app.lift_today", { count: due });
  if (!stopped && next) return t("cages_app.nothing_today", { day: formatDay(next) });
  let state = running.length ? "only_elsewhere" : "awaiting_approval";
  if (!study.derive(fieldwork).series.size) state = "no_series";
  const count = study.derive(awaitingOutcome).filter(({ data }) => mine(data)).length;
  const sentence = t(`cages_app.${stopped ? "stopped" : state}`);
  return count ? `${sentence} ${t("cages_app.results_due", { count })}` : sentence;
}

export function Home({ study }: ScreenProps) {
  const { series, status } = study.derive(fieldwork);
  const { areas } = study.info;
  const filtering = sitesOf(study).length > 1 && series.size > 1;
  const [chosen, choose] = useKept("site", areas.length ? MINE : "");
  const here: Here = ({ site }) =>
    !filtering || !chosen || among(chosen === MINE ? areas : [chosen])({ site });
  const all = [...series.values()].map(({ advice }) => advice);
  all.sort((a, b) => (turn(a) < turn(b) ? -1 : 1));
  const running = all.filter(({ reason }) => !reason);
  const ended = all.filter((advice) => advice.reason && here(advice));
  const stopped = (confirmedDecision(study)?.status ?? status) === "stop";
  const brief = briefOf(study);
  const cards = (shown: Advice[]) =>
    shown.map((advice) => <SeriesCard key={seriesKey(advice)} study={study} advice={advice} />);
  return (
    <>
      <DecisionCard study={study} own={status}>
        <p>{todaysWork(study, running, stopped)}</p>
      </DecisionCard>
      <FileProblems study={study} />
      <div class="pair">
        <a class="button small" href={formLink(study, "cage_series")}>
          {t("cages_app.place")}
        </a>
        <a class="button small" href={formLink(study, "logger_file")}>
          {t("cages_app.attach")}
        </a>
      </div>
      {filtering && (
        <select
          aria-label={t("field.site")}
          value={chosen}
          onChange={(event) => choose(event.currentTarget.value)}
        >
          <option value="">{t("cages_app.all_sites")}</option>
          {areas.length > 0 && <option value={MINE}>{t("cages_app.my_sites")}</option>}
          {sitesOf(study).map((site) => (
            <option key={site} value={site}>
              {site}
            </option>
          ))}
        </select>
      )}
      <Paged name="running" items={running.filter(here)} first={FIRST_CARDS}>
        {cards}
      </Paged>
      {brief?.series.some(({ moult }) => moult) && (
        <small class="basis">
          {t(`cages_app.basis.${brief.basis.source}`, { count: brief.cages_fitted })}{" "}
          {study.membership.word?.stale && t("cages_app.refitting")}
        </small>
      )}
      <Incubator study={study} here={here} />
      {ended.length > 0 && (
        <Fold name="ended" summary={t("cages_app.ended", { count: ended.length })}>
          {() => (
            <div class="stack">
              <Paged name="ended" items={ended} first={FIRST_CARDS}>
                {cards}
              </Paged>
            </div>
          )}
        </Fold>
      )}
      <Files study={study} here={here} />
      <a class="button quiet" href={formLink(study, "cage_check")}>
        {t("cages_app.other_check")}
      </a>
    </>
  );
}

/** The cages whose nymphs await a result, oldest first. */
function Incubator({ study, here }: { study: Study; here: Here }) {
  const waiting = study.derive(awaitingOutcome).filter(({ data }) => here(data));
  if (!waiting.length) return null;
  return (
    <Fold name="incubator" summary={t("cages_app.incubator", { count: waiting.length })}>
      {() => (
        <Paged name="incubator" items={byDate(waiting)}>
          {(shown) => (
            <ul class="rows">
              {shown.map((check) => (
                <Row
                  key={check.id}
                  href={outcomeLink(study, check)}
                  title={cageName(check.data)}
                  detail={incubating(check, liftedCage(study, check.data)?.outcome?.data)}
                />
              ))}
            </ul>
          )}
        </Paged>
      )}
    </Fold>
  );
}

/** What the server found odd in the file that this tablet sent last. */
function FileProblems({ study }: { study: Study }) {
  const own = [...study.holdings.own.values()].filter(
    ({ record }) => record.kind === "logger_file",
  );
  const file = briefOf(study)?.files.find(({ id }) => id === own[own.length - 1]?.record.id);
  if (!file?.problems.length) return null;
  return (
    <Notice tone="warn">
      <a href={recordLink(study, file.id)}>{file.name}</a>{" "}
      {file.problems.map(problemText).join(" ")}
    </Notice>
  );
}

function Files({ study, here }: { study: Study; here: Here }) {
  const files = briefOf(study)?.files.filter(here) ?? [];
  if (!files.length) return null;
  return (
    <Fold name="files" summary={t("cages_app.files", { count: files.length })}>
      {() => (
        <ul class="rows">
          {files.map(({ id, site, name, readings, first, last, problems }) => (
            <li key={id} class="card">
              <strong>
                {site} · {name}
              </strong>
              {first && last && (
                <p>
                  {t("cages_app.file.read", {
                    count: formatNumber(readings),
                    first: formatDay(first),
                    last: formatDay(last),
                  })}
                </p>
              )}
              <Messages tone="warn" problems={problems} />
            </li>
          ))}
        </ul>
      )}
    </Fold>
  );
}
