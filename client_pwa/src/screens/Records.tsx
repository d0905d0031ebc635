import { formatDay, t } from "../language";
import type { ScreenProps } from "../protocol";
import { searchKey } from "../records/names";
import type { FieldRecord } from "../records/record";
import { recordLink } from "../routes";
import { Frame } from "../shell/Frame";
import { SyncBar } from "../shell/SyncBar";
import { inheritedRecords } from "../storage/study";
import { Chip, Paged, Row, Search } from "../widgets/display";
import { useKept } from "../widgets/useKept";
import { describe, needingAttention, StateBadge } from "./describe";

export function Records({ study, params }: ScreenProps) {
  const [show, setShow] = useKept("show", params.show ?? "all");
  const [search, setSearch] = useKept("search", "");
  const { holdings } = study;
  const recordsOf = (held: Iterable<{ record: FieldRecord }>) =>
    [...held].map(({ record }) => record);
  const attention = needingAttention(study);
  const refused = attention.filter((id) => holdings.isRefused(id));
  const lists: Record<string, FieldRecord[]> = {
    all: [
      ...study.derive(inheritedRecords),
      ...recordsOf(holdings.pooled.values()),
      ...recordsOf(holdings.own.values()),
    ],
    waiting: recordsOf(holdings.waiting),
    attention: attention.flatMap((id) => holdings.find(id) ?? []),
  };
  const any = !!lists.all?.length;
  const wanted = searchKey(search);
  const records = (lists[show] ?? [])
    .filter((record) => {
      if (!wanted) return true;
      const { subject, detail } = describe(study, record);
      return searchKey(`${subject}|${detail}|${record.note ?? ""}`).includes(wanted);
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
      {refused.length > 1 && (
        <button type="button" class="button" onClick={() => study.retry(...refused)}>
          {t("app.send_all_again", { count: refused.length })}
        </button>
      )}
      {any && <Search label={t("app.search")} value={search} onChange={setSearch} />}
      {!records.length && <p class="empty">{t(any ? "app.no_match" : "app.records.none")}</p>}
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
