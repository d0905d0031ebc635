import { useEffect, useState } from "preact/hooks";
import { t } from "../language";
import { prefer, preference } from "../preferences";
import { localDay } from "../records/record";
import type { Study } from "../storage/study";
import { Notice } from "../widgets/display";
import { ClockNotice } from "./ClockNotice";
import { checkOffline, device, writesLate } from "./device";
import { redraw } from "./tablet";
import { UnsentNotices } from "./UnsentNotices";

/** What is wrong with the tablet, or new for it. Shown on every screen. */
export function Notices({ study }: { study?: Study }) {
  return (
    <>
      {device.offlineRefused && (
        <Notice tone="warn">
          <strong>{t("app.no_offline")}</strong>{" "}
          {t(isSecureContext ? "app.no_offline.browser" : "app.no_offline.http")}
        </Notice>
      )}
      {device.offlineReady === false && !device.offlineRefused && (
        <Notice tone="warn">
          <strong>{t("app.not_ready")}</strong> {t("app.not_ready.what")}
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
      <UnsentNotices />
      <ClockNotice study={study} />
      {study?.info.closed && <Notice tone="warn">{t("app.closed")}</Notice>}
    </>
  );
}

/** The promise is checked anew each time that it is made. */
export function OfflineNotice() {
  const [checked, setChecked] = useState(false);
  useEffect(() => {
    if (device.offlineReady) device.offlineReady = undefined;
    setChecked(true);
    checkOffline();
  }, []);
  return (
    <>
      {checked && device.offlineReady && <Notice tone="good">{t("app.offline_ready")}</Notice>}
      {writesLate && <Notice tone="warn">{t("app.writes_late")}</Notice>}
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
