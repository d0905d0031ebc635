import { formatDay, t } from "../language";
import { prefer, preference } from "../preferences";
import { reckonDay } from "../records/clock";
import { localDay } from "../records/record";
import type { Study } from "../storage/study";
import { Notice } from "../widgets/display";
import { device } from "./device";
import { redraw } from "./tablet";

const WRONG_CLOCK_MS = 3_600_000;

/** What is wrong with the tablet, or new for it. Shown on every screen. */
export function Notices({ study }: { study?: Study }) {
  const word = study?.membership.word;
  return (
    <>
      {device.offlineRefused && (
        <Notice tone="warn">
          <strong>{t("app.no_offline")}</strong>{" "}
          {t(isSecureContext ? "app.no_offline.browser" : "app.no_offline.http")}
        </Notice>
      )}
      {device.update && (
        <Notice
          tone="info"
          icon="sync"
          action={
            <button type="button" class="button small" onClick={device.update}>
              {t("app.update")}
            </button>
          }
        >
          {t("app.update.ready")}
        </Notice>
      )}
      {device.lowOnSpace && <Notice tone="bad">{t("app.low_space")}</Notice>}
      {(Math.abs(word?.clockError ?? 0) > WRONG_CLOCK_MS || !reckonDay(word).sure) && (
        <Notice tone="warn" icon="clock">
          {t("app.wrong_clock", { day: formatDay(localDay()) })}
        </Notice>
      )}
      {study?.info.closed && <Notice tone="warn">{t("app.closed")}</Notice>}
    </>
  );
}

/** Browsers promise to keep an installed app's storage, and little else. */
export function EvictionNotice({ daily }: { daily?: boolean }) {
  const seen = daily && preference("eviction-seen") === localDay();
  if (!device.evictable || device.offlineRefused || seen) return null;
  const dismiss = () => {
    prefer("eviction-seen", localDay());
    redraw();
  };
  const action = (device.install || daily) && (
    <button type="button" class="button small" onClick={device.install ?? dismiss}>
      {t(device.install ? "app.install" : "app.understood")}
    </button>
  );
  return (
    <Notice tone="warn" action={action}>
      <small>{t("app.evictable")}</small>
    </Notice>
  );
}
