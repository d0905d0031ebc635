import { t } from "../language";
import type { Protocol, ScreenProps } from "../protocol";
import { studyLink } from "../routes";
import { Frame } from "../shell/Frame";
import { EvictionNotice } from "../shell/Notices";
import { SyncBar } from "../shell/SyncBar";
import { Badge, Notice, Row } from "../widgets/display";
import { ageOf, isOld } from "../widgets/formAge";
import { describe, needingAttention } from "./describe";

export function Home({ study, protocol, params }: ScreenProps & { protocol?: Protocol }) {
  const count = needingAttention(study).length;
  return (
    <Frame title={study.info.name} study={study}>
      <SyncBar study={study} />
      {count > 0 && (
        <Notice
          tone="bad"
          action={
            <a class="button small" href={studyLink(study, "records", { show: "attention" })}>
              {t("app.attention.see")}
            </a>
          }
        >
          {t("app.attention", { count })}
        </Notice>
      )}
      {study.drafts.length > 0 && (
        <ul class="rows drafts">
          {study.drafts.map(({ route, kind, entered }) => (
            <Row
              key={route}
              href={route}
              title={describe(study, { kind, data: entered.values }).subject}
              detail={isOld(entered, study) ? t("app.draft.begun", { age: ageOf(entered) }) : ""}
            >
              <Badge tone="info" icon="pencil">
                {t("app.draft")}
              </Badge>
            </Row>
          ))}
        </ul>
      )}
      {study.holdings.waiting.size > 0 && <EvictionNotice daily />}
      {protocol ? (
        <protocol.Home study={study} params={params} />
      ) : (
        <Notice tone="warn">{t("app.unknown_protocol")}</Notice>
      )}
    </Frame>
  );
}
