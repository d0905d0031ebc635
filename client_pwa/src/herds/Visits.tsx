import { Fragment } from "preact";
import { useState } from "preact/hooks";
import { grouped } from "../grouped";
import { formatDay, t } from "../language";
import type { FieldRecord, Place } from "../records/record";
import { formLink } from "../routes";
import type { Study } from "../storage/study";
import { Badge, Chip, Paged, Row, Search } from "../widgets/display";
import { useKept } from "../widgets/useKept";
import { type Farm, farmsOf, matcher } from "./farms";
import { HerdMap, type Mark } from "./HerdMap";
import { type Count, herdKey } from "./rule";
import type { Visit } from "./survey";
import { useVillages, VillagePicker, villageName } from "./Villages";
import { distance, isPlaced, useHere, wayText } from "./whereabouts";

interface Props {
  study: Study;
  visits: Visit[];
  /** The counts that took a herd off the list, by its key. */
  counted: Map<string, FieldRecord<Count>>;
}

/** Villages in the order of their first draw, which is the order in which they matter. */
const byVillage = (visits: Visit[]) => grouped(visits, ({ farm }) => farm.village);

export function Visits({ study, visits, counted }: Props) {
  const [search, setSearch] = useKept("search", "");
  const [mapping, setMapping] = useKept("map", false);
  const [picking, setPicking] = useState(false);
  const [villages, setVillages] = useVillages(study);
  const farms = farmsOf(study);
  const mappable = ((study.info.kit.farms ?? []) as Farm[]).some(isPlaced);
  const { wanted, here, lack, toggle } = useHere(mappable);
  const searching = search.trim() !== "";
  // A search looks in every village: the herd is in front of whoever types its number.
  const fits = searching
    ? matcher(search)
    : ({ village }: Farm) => !villages.length || villages.includes(village);
  const shown = visits.filter(({ farm }) => fits(farm));
  const listed = new Set(shown.map(({ farm }) => farm));
  const others = (searching || mapping ? [...farms.values()] : []).filter(
    (farm) => fits(farm) && !listed.has(farm),
  );
  const marks = (): Mark[] => [
    ...shown.map(({ farm, needed }): Mark => [farm, needed ? "needed" : "later"]),
    ...others.flatMap((farm): Mark[] => {
      const count = counted.get(herdKey(farm.herd));
      return count ? [[farm, count.data.animals_infested ? "infested" : "done"]] : [];
    }),
  ];
  const lists = {
    needed: shown.filter(({ needed }) => needed),
    later: shown.filter(({ needed }) => !needed),
    others: searching ? others.map((farm) => ({ farm, needed: false })) : [],
  };
  const none = searching
    ? !others.length && "app.no_match"
    : visits.length > 0 && "herds_app.none_here";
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
        <VillagePicker
          all={[...byVillage(visits).keys()]}
          chosen={villages}
          onChange={setVillages}
        />
      )}
      {mappable && (
        <div class="chips">
          <Chip on={wanted} onClick={toggle}>
            {t("herds_app.nearest")}
          </Chip>
          <Chip on={mapping} onClick={() => setMapping(!mapping)}>
            {t("herds_app.map")}
          </Chip>
        </div>
      )}
      {lack && <small>{lack}</small>}
      {mapping && <HerdMap study={study} marks={marks()} here={here} />}
      {!shown.length && none && <p class="empty">{t(none)}</p>}
      {Object.entries(lists).map(
        ([name, some]) =>
          some.length > 0 && (
            <VisitList key={name} {...{ study, name, counted, here }} visits={some} />
          ),
      )}
    </>
  );
}

function nearestFirst(visits: Visit[], here: Place): Visit[] {
  const far = new Map(
    visits.map(({ farm }) => [farm, isPlaced(farm) ? distance(here, farm) : 1e9]),
  );
  return [...visits].sort((one, other) => Number(far.get(one.farm)) - Number(far.get(other.farm)));
}

function VisitList({ study, name, visits, counted, here }: Props & { name: string; here?: Place }) {
  const early = name === "needed" && study.info.settings.stop_when === "settled";
  const row = ({ farm, obstacle }: Visit) => {
    const count = counted.get(herdKey(farm.herd));
    const way = here && [farm.village, isPlaced(farm) && wayText(here, farm)];
    return (
      <Row
        key={farm.herd}
        href={formLink(study, "herd_count", { herd: farm.herd })}
        title={farm.herd}
        detail={[farm.name, ...(way ?? [])].filter(Boolean).join(" · ")}
      >
        {obstacle && <Badge tone="warn">{t(`herds_app.reason.${obstacle}`)}</Badge>}
        {count && (
          <Badge tone="good">
            {t("herds_app.counted_on", { day: formatDay(count.observed_on) })}
          </Badge>
        )}
      </Row>
    );
  };
  return (
    <section class={`stack visits ${name} ${study.info.kit.farms ? "detailed" : ""}`}>
      <div>
        <h2>{t(`herds_app.${name}`, { count: visits.length })}</h2>
        <small>{t(`herds_app.${name}.${early ? "until" : "why"}`)}</small>
      </div>
      <Paged
        name={name}
        items={here ? nearestFirst(visits, here) : [...byVillage(visits).values()].flat()}
      >
        {(shown) =>
          here ? (
            <ul class="rows">{shown.map(row)}</ul>
          ) : (
            [...byVillage(shown)].map(([village, herds]) => (
              <Fragment key={village}>
                <h3>{villageName(village)}</h3>
                <ul class="rows">{herds.map(row)}</ul>
              </Fragment>
            ))
          )
        }
      </Paged>
    </section>
  );
}
