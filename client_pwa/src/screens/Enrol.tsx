import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { problemText, t } from "../language";
import { prefer, preference } from "../preferences";
import type { Problem } from "../records/record";
import { leaveFor, studyLink } from "../routes";
import { Frame } from "../shell/Frame";
import { reload, studies, syncAll } from "../shell/tablet";
import type { Study } from "../storage/study";
import { enrol } from "../sync/enrol";
import { problemOf } from "../sync/failure";
import { changes } from "../sync/signals";
import { Notice } from "../widgets/display";
import { Icon } from "../widgets/Icon";

function firstName(): string {
  const number = 100 + Math.floor(900 * Math.random());
  return preference("name") ?? t("app.enrol.default_name", { number });
}

/** `linked` is the code in an invite's link. */
export function Enrol({ linked, current }: { linked?: string; current?: Study }) {
  const [code, setCode] = useState(linked ?? "");
  const [name, setName] = useState(firstName);
  const [failure, setFailure] = useState<Problem>();
  const joining = useRef(false);

  // An invite's link is often kept as the way into the app.
  const joined = studies().find(
    ({ membership }) => membership.code === linked && !membership.revoked,
  );
  useLayoutEffect(() => joined && leaveFor(studyLink(joined)), [joined]);

  async function join(event: Event): Promise<void> {
    event.preventDefault();
    if (joining.current) return;
    joining.current = true;
    setFailure(undefined);
    try {
      // A whole link may have been pasted.
      const id = await enrol(code.replace(/.*\//, "").trim(), name.trim());
      prefer("name", name.trim());
      changes?.postMessage(null);
      await reload();
      syncAll();
      leaveFor(studyLink({ id }));
    } catch (error) {
      joining.current = false;
      setFailure(problemOf(error));
    }
  }

  return (
    <Frame title="Fieldtally" back={current && studyLink(current)}>
      <div class="welcome">
        <Icon name="tally" />
        <h2>{t("app.enrol")}</h2>
        <p>{t(linked ? "app.enrol.linked" : "app.enrol.how")}</p>
      </div>
      {"standalone" in navigator && !navigator.standalone && (
        <Notice tone="warn">{t("app.enrol.install_first")}</Notice>
      )}
      <form class="stack" onSubmit={join}>
        <label class="field">
          <span>{t("app.enrol.code")}</span>
          <input
            class="code"
            required
            autoCapitalize="characters"
            autoComplete="off"
            spellcheck={false}
            value={code}
            onInput={(event) => setCode(event.currentTarget.value)}
          />
        </label>
        <label class="field">
          <span>{t("app.enrol.name")}</span>
          <input
            required
            maxLength={60}
            pattern=".*\S.*"
            value={name}
            onInput={(event) => setName(event.currentTarget.value)}
          />
        </label>
        {failure && <Notice tone="bad">{problemText(failure)}</Notice>}
        <button type="submit" class="button primary">
          {t("app.enrol.join")}
        </button>
      </form>
      <a class="button quiet" href="#/help">
        {t("app.help")}
      </a>
    </Frame>
  );
}
