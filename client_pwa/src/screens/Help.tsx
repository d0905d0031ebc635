import { useEffect, useState } from "preact/hooks";
import { language, t } from "../language";
import type { Json } from "../records/record";
import { Frame } from "../shell/Frame";
import { request } from "../sync/http";
import { Notice } from "../widgets/display";

/** Leads to the server's field guide, but never to the browser's error page. */
export function Help() {
  const [unreached, setUnreached] = useState(false);
  useEffect(() => {
    let wanted = true;
    request("/health", { expect: (reply): reply is Json => "version" in reply }).then(
      () => wanted && location.replace(`../help/field-guide${language === "fr" ? ".fr" : ""}.md`),
      () => setUnreached(true),
    );
    return () => {
      wanted = false;
    };
  }, []);
  return (
    <Frame title={t("app.help")} back="#/">
      <Notice tone={unreached ? "warn" : "plain"}>
        {t(unreached ? "app.help.offline" : "app.help.opening")}
      </Notice>
    </Frame>
  );
}
