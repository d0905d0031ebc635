// For when neither the tablet's clock nor the last sync tells which day it is.

import { formatDay, t } from "../language";
import { prefer, preference } from "../preferences";
import { reckonDay } from "../records/clock";
import type { Study } from "../storage/study";
import { FieldFrame } from "./fields";

/** Today, or in doubt the day last confirmed, which spares typing it for every record. */
export function proposedDay(study: Study): string {
  const { word } = study.membership;
  const { day, sure } = reckonDay(word);
  const [heardAt, confirmed = ""] = preference(`day.${study.id}`)?.split(" ") ?? [];
  return !sure && heardAt === `${word?.heardAt}` && confirmed > day ? confirmed : day;
}

export function rememberDay(study: Study, day: string): void {
  prefer(`day.${study.id}`, `${study.membership.word?.heardAt} ${day}`);
}

interface Props {
  day: string;
  confirmed: boolean;
  onChange(confirmed: boolean): void;
}

export function ConfirmDay({ day, confirmed, onChange }: Props) {
  return (
    <FieldFrame group field="day_confirmed" label={t("app.day_in_doubt")}>
      {(ties) => (
        <label class="tick">
          <input
            {...ties}
            type="checkbox"
            checked={confirmed}
            onChange={() => onChange(!confirmed)}
          />
          <span>{t("app.day_confirmed", { day: formatDay(day) })}</span>
        </label>
      )}
    </FieldFrame>
  );
}
