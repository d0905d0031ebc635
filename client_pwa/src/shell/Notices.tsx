import { formatDay, t } from "../language";
import { today } from "../records/record";
import type { Study } from "../storage/study";
import { Notice } from "../widgets/display";
import { device } from "./device";

const WRONG_CLOCK_MS = 3_600_000;
// No tablet ran this app before it was written.
const EARLIEST_DAY = "2026-01-01";

/** What is wrong with the tablet, or new for it. Shown on every screen. */
export function Notices({ study }: { study?: Study }) {
  const clockError = study?.membership.word?.clockError ?? 0;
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
      {(Math.abs(clockError) > WRONG_CLOCK_MS || today() < EARLIEST_DAY) && (
        <Notice tone="warn" icon="clock">
          {t("app.wrong_clock", { day: formatDay(today()) })}
        </Notice>
      )}
      {study?.info.closed && <Notice tone="warn">{t("app.closed")}</Notice>}
    </>
  );
}

/** Browsers promise to keep an installed app's storage, and little else. */
export function EvictionNotice() {
  if (!device.evictable || device.offlineRefused) return null;
  const install = device.install && (
    <button type="button" class="button small" onClick={device.install}>
      {t("app.install")}
    </button>
  );
  return (
    <Notice tone="warn" action={install}>
      <small>{t("app.evictable")}</small>
    </Notice>
  );
}
