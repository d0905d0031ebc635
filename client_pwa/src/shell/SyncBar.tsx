import { problemText, t } from "../language";
import { studyLink } from "../routes";
import type { Study } from "../storage/study";
import { Notice } from "../widgets/display";
import { Icon } from "../widgets/Icon";
import { checkOffline } from "./device";
import { schedulerOf } from "./tablet";

export function SyncBar({ study }: { study: Study }) {
  const scheduler = schedulerOf(study);
  const count = study.holdings.waiting.size;
  const { revoked } = study.membership;
  const failure = revoked ? undefined : scheduler?.failure;
  const sync = () => {
    scheduler?.now();
    // The last thing done before leaving the signal.
    checkOffline();
  };
  return (
    <>
      <div class={`sync ${count ? "waiting" : ""}`} aria-busy={scheduler?.running}>
        <Icon name={count ? "clock" : "check"} />
        <p>
          <strong>{count ? t("app.waiting", { count }) : t("app.nothing_waiting")}</strong>{" "}
          {failure && <small>{problemText(failure)}</small>}
        </p>
        <button type="button" class="button small" onClick={sync}>
          <Icon name="sync" />
          {t("app.sync")}
        </button>
      </div>
      {revoked && (
        <Notice tone="bad">
          <strong>{t("app.revoked")}</strong> {t("app.revoked.what")}
          <div class="pair">
            <a class="button small" href="#/enrol">
              {t("app.revoked.join")}
            </a>
            <a class="button small" href={studyLink(study, "handover")}>
              {t("app.handover")}
            </a>
          </div>
        </Notice>
      )}
    </>
  );
}
