import { t } from "../language";
import { leaveFor, studyLink } from "../routes";
import { Frame } from "../shell/Frame";
import { EvictionNotice, OfflineNotice } from "../shell/Notices";
import { remove, studies } from "../shell/tablet";
import { isUnsent } from "../storage/holdings";
import type { Study } from "../storage/study";
import { Badge, Row } from "../widgets/display";
import { Icon } from "../widgets/Icon";

/** Only once the study is over, and the server has all that this tablet holds. */
function isRemovable({ info, holdings, parcels, drafts, queued }: Study): boolean {
  const unsent = [...holdings.refused].some(isUnsent);
  const carrying = parcels.some(({ state }) => state !== "delivered");
  const photos = [...holdings.photos.values()].some((fate) => fate !== "sent");
  return info.closed && !queued && !photos && !unsent && !carrying && !drafts.length;
}

export function Studies({ current }: { current: Study }) {
  const { name } = current.info;
  return (
    <Frame title={t("app.studies")} study={current}>
      <ul class="rows">
        {studies().map((study) => {
          const { closed } = study.info;
          const count = study.holdings.waiting.size;
          return (
            <Row
              key={study.id}
              href={studyLink(study)}
              title={study.info.name}
              detail={study.membership.tabletName}
            >
              {closed && (
                <Badge tone="plain" icon="minus">
                  {t("app.status.closed")}
                </Badge>
              )}
              {count > 0 && (
                <Badge tone="warn" icon="clock">
                  {t("app.waiting", { count })}
                </Badge>
              )}
            </Row>
          );
        })}
      </ul>
      <a class="button" href="#/enrol">
        <Icon name="plus" />
        {t("app.enrol.another")}
      </a>
      <OfflineNotice />
      <EvictionNotice />
      {isRemovable(current) && (
        <button
          type="button"
          class="button quiet"
          onClick={() =>
            confirm(t("app.remove.sure", { name })) && remove(current.id).then(() => leaveFor("#/"))
          }
        >
          {t("app.remove", { name })}
        </button>
      )}
    </Frame>
  );
}
