import { useState } from "preact/hooks";
import { problemText, t } from "../language";
import { localMoment, type Problem } from "../records/record";
import { Frame } from "../shell/Frame";
import type { Study } from "../storage/study";
import { problemOf } from "../sync/failure";
import { carry, handoverText } from "../sync/handover";
import { Badge, FileButton, Notice, type Tone } from "../widgets/display";
import { Icon } from "../widgets/Icon";
import { announce } from "../widgets/toast";

const PARCEL_TONES: Record<string, Tone> = { carried: "warn", delivered: "good", refused: "bad" };
const DOWNLOAD_MS = 60_000;

async function handoverFile(study: Study, extension: string, type: string): Promise<File> {
  const tablet = study.membership.tabletName.replace(/[^\p{L}\d]+/gu, "-");
  const moment = localMoment().slice(0, 16).replace("T", "-").replace(":", "");
  const name = `fieldtally-${tablet}-${moment}.${extension}`;
  return new File([await handoverText(study)], name, { type });
}

async function saveFile(study: Study): Promise<void> {
  const file = await handoverFile(study, "json", "application/json");
  const link = document.createElement("a");
  link.href = URL.createObjectURL(file);
  link.download = file.name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), DOWNLOAD_MS);
}

// Chromium shares text files, but not JSON ones.
const canShare = () =>
  navigator.canShare?.({ files: [new File([""], "a.txt", { type: "text/plain" })] });

async function shareFile(study: Study): Promise<void> {
  const files = [await handoverFile(study, "txt", "text/plain")];
  await navigator
    .share({ files })
    .catch((error) => (error.name === "AbortError" ? undefined : saveFile(study)));
}

export function Handover({ study }: { study: Study }) {
  const [failure, setFailure] = useState<Problem>();
  const count = study.holdings.own.size;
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
          <button type="button" class="button primary" onClick={() => attempt(saveFile(study))}>
            {t("app.handover.save")}
          </button>
        )}
        {count > 0 && canShare() && (
          <button type="button" class="button" onClick={() => attempt(shareFile(study))}>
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
            attempt(carry(file, study).then(() => announce(t("app.handover.taken"))))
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
