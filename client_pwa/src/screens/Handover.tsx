import { useState } from "preact/hooks";
import { problemText, t } from "../language";
import { ANSWER, type FieldRecord, type Problem, WITHDRAWAL } from "../records/record";
import { recordProblems } from "../records/validate";
import { protocolNamed } from "../registry";
import { Frame } from "../shell/Frame";
import type { Study } from "../storage/study";
import { problemOf } from "../sync/failure";
import { carry, handoverTexts } from "../sync/handover";
import type { Usable } from "../sync/pooling";
import { Badge, FileButton, Notice, type Tone } from "../widgets/display";
import { download, namedFiles } from "../widgets/files";
import { Icon } from "../widgets/Icon";
import { announce } from "../widgets/toast";

const PARCEL_TONES: Record<string, Tone> = { carried: "warn", delivered: "good", refused: "bad" };

async function handoverFiles(study: Study, extension: "json" | "txt"): Promise<File[]> {
  return namedFiles(study.membership.tabletName, await handoverTexts(study), extension);
}

// Chromium shares text files, but not JSON ones.
const canShare = () =>
  navigator.canShare?.({ files: [new File([""], "a.txt", { type: "text/plain" })] });

/** A button each, as browsers let one tap save only one file. */
function Parts({ files }: { files: File[] }) {
  const count = files.length;
  return (
    <>
      <Notice tone="warn">{t("app.handover.several", { count })}</Notice>
      {files.map((file, at) => (
        <button key={file.name} type="button" class="button" onClick={() => download(file)}>
          {t("app.handover.save_part", { number: at + 1, count })}
        </button>
      ))}
    </>
  );
}

function usableIn(study: Study): Usable {
  const protocol = protocolNamed(study.info.protocol);
  return (record): record is FieldRecord => {
    if (!protocol || recordProblems(record, protocol).length) return false;
    const { kind: name } = record as FieldRecord;
    const kind = protocol.kinds[name];
    // A kind with no form is a coordinator's, and a bulky one is of no use to another team.
    return name === WITHDRAWAL || name === ANSWER || (!!kind?.Fields && !kind.bulky);
  };
}

export function Handover({ study }: { study: Study }) {
  const [failure, setFailure] = useState<Problem>();
  const [parts, setParts] = useState<File[]>([]);
  const count = study.holdings.own.size;

  async function save(): Promise<void> {
    const files = await handoverFiles(study, "json");
    setParts(files.length > 1 ? files : []);
    if (files.length === 1) files.forEach(download);
  }

  async function share(): Promise<void> {
    const files = await handoverFiles(study, "txt");
    await navigator
      .share({ files })
      .catch((error) => (error.name === "AbortError" ? undefined : save()));
  }

  const attempt = (work: Promise<unknown>) =>
    work.then(
      () => setFailure(undefined),
      (error) => setFailure(problemOf(error)),
    );
  return (
    <Frame title={t("app.handover.title")} study={study}>
      {failure && <Notice tone="bad">{problemText(failure)}</Notice>}
      <section class="card stack">
        <h2>{t("app.handover.give")}</h2>
        <p>{count ? t("app.handover.give.how", { count }) : t("app.records.none")}</p>
        {count > 0 && (
          <button type="button" class="button primary" onClick={() => attempt(save())}>
            {t("app.handover.save")}
          </button>
        )}
        {parts.length > 0 && <Parts files={parts} />}
        {count > 0 && canShare() && (
          <button type="button" class="button" onClick={() => attempt(share())}>
            <Icon name="go" />
            {t("app.handover.share")}
          </button>
        )}
      </section>
      <section class="card stack">
        <h2>{t("app.handover.carry")}</h2>
        <p>{t("app.handover.carry.how")}</p>
        <FileButton
          label={t("app.handover.pick")}
          onPick={(file) =>
            attempt(
              carry(file, study, usableIn(study)).then(() => announce(t("app.handover.taken"))),
            )
          }
        />
        {study.parcels.map(({ digest, from, count, state, problem }) => (
          <div key={digest} class="parcel">
            <strong>{from}</strong> <small>{t("app.handover.count", { count })}</small>{" "}
            <Badge
              tone={PARCEL_TONES[state] ?? "plain"}
              icon={state === "carried" ? "clock" : undefined}
            >
              {t(`app.handover.${state}`)}
            </Badge>
            {problem && <p>{problemText(problem)}</p>}
          </div>
        ))}
      </section>
    </Frame>
  );
}
