// What makes a form's date doubtful, or its content older than it looks.

import { formatAge, formatDay, t } from "../language";
import { reckonDay } from "../records/clock";
import { dateDoubt } from "../records/dating";
import { type FieldRecord, localDay, type Problem } from "../records/record";
import type { Entered } from "../storage/database";
import type { Study } from "../storage/study";
import { Notice } from "./display";

/** Whether it was begun on another day. Drafts of database 1 have only their date to tell by. */
export function isOld({ begunAt, observed_on }: Entered, study: Study): boolean {
  return begunAt === undefined ? observed_on < study.today : localDay(begunAt) !== localDay();
}

export function ageOf({ begunAt, observed_on }: Entered): string {
  return formatAge(begunAt ?? Date.parse(`${observed_on}T00:00`));
}

export function dateWarnings(study: Study, entered: Entered, original?: FieldRecord): Problem[] {
  const { day: today, sure } = reckonDay(study.membership.word);
  const day = entered.observed_on;
  const warning = (code: string, other: string) => [
    { code, field: "observed_on", params: { day: formatDay(other) } },
  ];
  if (sure && day > today) return warning("day_to_come", day);
  // A correction made weeks later is rightly dated like the record that it corrects.
  const written = sure ? [original?.recorded_at.slice(0, 10) ?? today, today] : [];
  const doubt = dateDoubt(day, written, study.info.settings);
  if (doubt) return warning(...doubt);
  return !original && day !== today && isOld(entered, study) ? warning("not_today", day) : [];
}

export function OldForm({ entered, onRestart }: { entered: Entered; onRestart(): void }) {
  return (
    <Notice tone="warn" icon="clock">
      <p>{t("app.draft.old", { age: ageOf(entered), day: formatDay(entered.observed_on) })}</p>
      <div class="pair">
        <button type="button" class="button small" onClick={onRestart}>
          {t("app.draft.restart")}
        </button>
      </div>
    </Notice>
  );
}
