import { formatDay, t } from "../language";
import type { ScreenProps } from "../protocol";
import { searchKey } from "../records/names";
import { recordLink } from "../routes";
import { Frame } from "../shell/Frame";
import { SyncBar } from "../shell/SyncBar";
import type { OwnRecord } from "../storage/holdings";
import { Chip, Paged, Row, Search } from "../widgets/display";
import { useKept } from "../widgets/useKept";
import { describe, needingAttention, StateBadge } from "./describe";

export function Records({ study, params }: ScreenProps) {
  const [show, setShow] = useKept("show", params.show ?? "all");
  const [search, setSearch] = useKept("search", "");
  const { own, waiting } = study.holdings;
  const lists: Record<string, OwnRecord[]> = {
    all: [...own.values()],
    waiting: [...waiting],
    attention: needingAttention(study).flatMap((id) => own.get(id) ?? []),
  };
  const wanted = searchKey(search);
  const records = (lists[show] ?? [])
    .map(({ record }) => record)
    .filter((record) => {
      if (!wanted) return true;
      const { subject, detail } = describe(study, record);
      return searchKey(`${subject}|${detail}|${record.note}`).includes(wanted);
    })
    .reverse();
  return (
    <Frame title={t("app.records.title")} study={study}>
      <SyncBar study={study} />
      <div class="chips">
        {Object.entries(lists).map(([name, { length }]) => (
          <Chip key={name} on={show === name} onClick={() => setShow(name)}>
            {t(`app.records.${name}`, { count: length })}
          </Chip>
        ))}
      </div>
      {own.size > 0 && <Search label={t("app.search")} value={search} onChange={setSearch} />}
      {!records.length && <p class="empty">{t(own.size ? "app.no_match" : "app.records.none")}</p>}
      <Paged items={records}>
        {(shown) => (
          <ul class="rows">
            {shown.map((record) => {
              const { subject, detail } = describe(study, record);
              return (
                <Row
                  key={record.id}
                  href={recordLink(study, record.id)}
                  title={subject}
                  detail={[formatDay(record.observed_on), detail].filter(Boolean).join(" · ")}
                >
                  <StateBadge study={study} id={record.id} />
                </Row>
              );
            })}
          </ul>
        )}
      </Paged>
    </Frame>
  );
}
