import { grouped } from "../grouped";
import { t } from "../language";
import { type Parcel, parcelText } from "../storage/database";
import { Notice } from "../widgets/display";
import { download, namedFiles } from "../widgets/files";
import { remove, unsentOfDeleted } from "./tablet";

/** For each deleted study that has left records behind. */
export function UnsentNotices() {
  return [...grouped(unsentOfDeleted, ({ study }) => study)].map(([study, parcels]) => (
    <UnsentNotice key={study} study={study} parcels={parcels} />
  ));
}

function UnsentNotice({ study, parcels }: { study: string; parcels: Parcel[] }) {
  const name = parcels[0]?.from ?? "";
  const count = parcels.reduce((sum, parcel) => sum + parcel.count, 0);
  async function save(at: number): Promise<void> {
    const files = namedFiles(name, await Promise.all(parcels.map(parcelText)), "json");
    download(files[at] as File);
  }
  return (
    <Notice tone="warn">
      <p>{t("app.unsent", { name, count })}</p>
      <div class="pair">
        {parcels.map(({ digest }, at, { length }) => (
          <button key={digest} type="button" class="button small" onClick={() => save(at)}>
            {length > 1
              ? t("app.handover.save_part", { number: at + 1, count: length })
              : t("app.handover.save")}
          </button>
        ))}
        <button
          type="button"
          class="button small"
          onClick={() => confirm(t("app.unsent.erase.sure")) && remove(study)}
        >
          {t("app.unsent.erase")}
        </button>
      </div>
    </Notice>
  );
}
