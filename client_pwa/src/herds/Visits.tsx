import { Fragment } from "preact";
import { useState } from "preact/hooks";
import { grouped } from "../grouped";
import { t } from "../language";
import { prefer, preference } from "../preferences";
import { formLink } from "../routes";
import type { Study } from "../storage/study";
import { Badge, Chip, Paged, Row, Search, searchable } from "../widgets/display";
import { herdKey } from "./rule";
import type { Visit } from "./survey";

/** The team's villages: those that the coordinator assigned, until the team picks its own. */
function useVillages(study: Study): [string[], (villages: string[]) => void] {
  const { areas } = study.info;
  // A new assignment is a new key, and so overrides an older choice.
  const key = `villages.${study.id}.${areas}`;
  const [picked, setPicked] = useState<Record<string, string[]>>({});
  const pick = (villages: string[]) => {
    prefer(key, JSON.stringify(villages));
    setPicked({ [key]: villages });
  };
  return [picked[key] ?? JSON.parse(preference(key) ?? "null") ?? areas, pick];
}

/** Villages in the order of their first draw, which is the order in which they matter. */
const byVillage = (visits: Visit[]) => grouped(visits, ({ village }) => village);

const villageName = (village: string) => village || t("herds_app.no_village");

export function Visits({ study, visits }: { study: Study; visits: Visit[] }) {
  const [search, setSearch] = useState("");
  const [picking, setPicking] = useState(false);
  const [villages, setVillages] = useVillages(study);
  const wanted = searchable(herdKey(search.trim()));
  // A search looks in every village: the herd is in front of whoever types its number.
  const shown = visits.filter(({ herd, village }) =>
    wanted
      ? searchable(`${herd}|${village}`).includes(wanted)
      : !villages.length || villages.includes(village),
  );
  const needed = shown.filter((visit) => visit.needed);
  const later = shown.filter((visit) => !visit.needed);
  const choices = picking ? [...new Set([...villages, ...byVillage(visits).keys()])].sort() : [];
  const toggle = (village: string) =>
    setVillages(
      villages.includes(village) ? villages.filter((v) => v !== village) : [...villages, village],
    );
  return (
    <>
      <div class="finder">
        <Search label={t("herds_app.search")} value={search} onChange={setSearch} />
        <button
          type="button"
          class="button small"
          aria-expanded={picking}
          onClick={() => setPicking(!picking)}
        >
          {villages.length
            ? t("herds_app.villages", { count: villages.length })
            : t("herds_app.all_villages")}
        </button>
      </div>
      {picking && (
        <div class="chips card">
          <Chip on={!villages.length} onClick={() => setVillages([])}>
            {t("herds_app.every_village")}
          </Chip>
          {choices.map((village) => (
            <Chip key={village} on={villages.includes(village)} onClick={() => toggle(village)}>
              {villageName(village)}
            </Chip>
          ))}
        </div>
      )}
      {!shown.length && <p class="empty">{t(wanted ? "app.no_match" : "herds_app.none_here")}</p>}
      <VisitList study={study} name="needed" visits={needed} />
      <VisitList study={study} name="later" visits={later} />
    </>
  );
}

function VisitList({ study, name, visits }: { study: Study; name: string; visits: Visit[] }) {
  if (!visits.length) return null;
  return (
    <section class={`stack visits ${name}`}>
      <div>
        <h2>{t(`herds_app.${name}`, { count: visits.length })}</h2>
        <small>{t(`herds_app.${name}.why`)}</small>
      </div>
      <Paged items={[...byVillage(visits).values()].flat()}>
        {(shown) =>
          [...byVillage(shown)].map(([village, herds]) => (
            <Fragment key={village}>
              <h3>{villageName(village)}</h3>
              <ul class="rows">
                {herds.map(({ herd, obstacle }) => (
                  <Row key={herd} href={formLink(study, "herd_count", { herd })} title={herd}>
                    {obstacle && <Badge tone="warn">{t(`herds_app.reason.${obstacle}`)}</Badge>}
                  </Row>
                ))}
              </ul>
            </Fragment>
          ))
        }
      </Paged>
    </section>
  );
}
