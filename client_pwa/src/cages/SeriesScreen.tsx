import { formatDay, t } from "../language";
import type { ScreenProps } from "../protocol";
import { formLink, recordLink } from "../routes";
import { Badge, Notice, Row } from "../widgets/display";
import { Icon } from "../widgets/Icon";
import { checkLink, fieldwork } from "./fieldwork";
import { check } from "./forms";
import { seriesKey } from "./rule";
import { SeriesCard } from "./SeriesCard";

/** One series, with each of its cages in the order drawn. */
export function SeriesScreen({ study, params }: ScreenProps) {
  const series = study.derive(fieldwork).series.get(seriesKey(params));
  if (!series) return <Notice tone="warn">{t("problem.series_unknown")}</Notice>;
  const { advice, order, lifted } = series;
  return (
    <>
      <SeriesCard study={study} advice={advice} alone />
      <h2>{t("cages_app.order")}</h2>
      <ul class="rows">
        {[...new Set([...order, ...lifted.keys()])].map((cage) => {
          const title = t("cages_app.cage", { cage });
          const [first, again] = lifted.get(cage)?.checks ?? [];
          return first ? (
            <Row
              key={cage}
              href={recordLink(study, first.id)}
              title={title}
              detail={check.summary({ ...first.data }, study).detail}
            >
              <Badge tone="good">{formatDay(first.observed_on)}</Badge>
              {again && <Badge tone="warn">{t("cages_app.twice")}</Badge>}
            </Row>
          ) : (
            <Row key={cage} href={checkLink(study, advice, cage)} title={title}>
              <Badge tone={cage === advice.next_cage ? "info" : "plain"} icon="clock">
                {t(cage === advice.next_cage ? "cages_app.next" : "cages_app.in_field")}
              </Badge>
            </Row>
          );
        })}
      </ul>
      <a class="button" href={formLink(study, "logger_file", { site: advice.site })}>
        <Icon name="file" />
        {t("cages_app.attach")}
      </a>
    </>
  );
}
