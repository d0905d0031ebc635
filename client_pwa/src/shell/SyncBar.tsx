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
  const photos = study.holdings.waitingPhotos().length;
  const copies = study.holdings.copies.lacking.size;
  const refused = [...study.holdings.photos.values()].filter(
    (fate) => typeof fate !== "string",
  ).length;
  const { revoked } = study.membership;
  const failure = revoked ? undefined : scheduler?.failure;
  const sync = () => {
    scheduler?.now();
    // The last thing done before leaving the signal.
    checkOffline();
  };
  const waiting = [
    count && t("app.waiting", { count }),
    copies && t("app.copies_waiting", { count: copies }),
    photos && t("app.photos.waiting", { count: photos }),
  ]
    .filter(Boolean)
    .join(", ");
  return (
    <>
      <div class={`sync ${waiting ? "waiting" : ""}`} aria-busy={scheduler?.running}>
        <Icon name={waiting ? "clock" : "check"} />
        <p>
          <strong>{waiting || t("app.nothing_waiting")}</strong>{" "}
          {refused > 0 && <small>{t("app.photos.refused", { count: refused })} </small>}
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
