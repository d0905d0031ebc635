import { formatDay, t } from "../language";
import { areApart, type Clock, reckonDay, trust, trustedClock } from "../records/clock";
import { localDay } from "../records/record";
import { leaveFor } from "../routes";
import type { Study } from "../storage/study";
import { Notice } from "../widgets/display";

/** Either clock may be the wrong one, and the technician knows which day it is. */
export function ClockNotice({ study }: { study?: Study }) {
  const word = study?.membership.word;
  const wrong = t("app.wrong_clock", { day: formatDay(localDay()) });
  if (!word || !areApart(word)) {
    return reckonDay(word).sure ? null : (
      <Notice tone="warn" icon="clock">
        {wrong}
      </Notice>
    );
  }
  const days = { tablet: localDay(), server: localDay(Date.now() - word.clockError) };
  const trusted = trustedClock(word);
  const agreed = days.tablet === days.server;
  const offer = (clock: Clock) => {
    const choose = () => {
      trust(clock, word);
      // An untouched form starts again, with that day.
      leaveFor(location.hash || "#/");
    };
    return (
      <button type="button" class="button small" onClick={choose}>
        {t("app.clock.today_is", { day: formatDay(days[clock]) })}
      </button>
    );
  };
  const texts = { server: wrong, tablet: t("app.clock.server_wrong") };
  return (
    <Notice tone="warn" icon="clock">
      <p>{trusted ? texts[trusted] : t(agreed ? "app.clock.apart" : "app.clock.ask")}</p>
      {!agreed && (
        <div class="pair">
          {trusted !== "tablet" && offer("tablet")}
          {trusted !== "server" && offer("server")}
        </div>
      )}
    </Notice>
  );
}
