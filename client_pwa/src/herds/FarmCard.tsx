import { formatDay, t } from "../language";
import { plainText } from "../records/names";
import type { Place } from "../records/record";
import type { Study } from "../storage/study";
import { type Farm, signOf } from "./farms";
import { type Count, herdKey, timeOrder } from "./rule";
import type { Unexamined } from "./survey";
import { isPlaced, useHere, wayText } from "./whereabouts";

/** What a visit found, or why it could not. */
export function visitText(data: Partial<Count & Unexamined>, study: Study): string {
  if (data.reason) return t(`herds_app.reason.${data.reason}`);
  const { animals_infested: count, animals_examined: examined } = data;
  return t("herds_app.count.summary", { count, examined, ...signOf(study) });
}

/** A register's cell may hold several. */
const phoneNumbers = (text: string) =>
  plainText(text.replace(/\n/g, "/"))
    .replace(/\(0\)/g, "")
    .replace(/ - /g, "/")
    .match(/\+?\(?\d[\d .()-]{4,}\d/g) ?? [];

// `geo:` opens whichever map the tablet has, offline ones included. Apple's devices lack it.
function mapLink({ latitude, longitude }: Place): string {
  const at = `${latitude},${longitude}`;
  const apple = /iPad|iPhone|Macintosh/.test(navigator.userAgent);
  return apple ? `maps://?q=${at}` : `geo:${at}?q=${at}`;
}

/** How to reach a farm, and what earlier visits found. */
export function FarmCard({ study, farm, but }: { study: Study; farm: Farm; but?: string }) {
  const { wanted, here, lack, toggle } = useHere(isPlaced(farm));
  const key = herdKey(farm.herd);
  const earlier = ["herd_count", "herd_unexamined"]
    .flatMap((kind) => study.records<Count>(kind))
    .filter(({ id, data }) => id !== but && herdKey(data.herd) === key)
    .sort(timeOrder);
  const numbers = phoneNumbers(farm.phone ?? "");
  const facts = [
    [t("herds_app.phone"), farm.phone],
    [t("herds_app.size"), farm.herd_size],
    ...Object.entries(farm.details ?? {}),
    ...earlier.map(({ observed_on, data, note }) => [
      formatDay(observed_on),
      [visitText(data, study), note].filter(Boolean).join("\n"),
    ]),
  ].filter(([, value]) => value !== undefined);
  if (!(facts.length || farm.name || farm.address || isPlaced(farm))) return null;
  return (
    <section class="card farm">
      <strong>{farm.name}</strong>
      <p>{farm.address}</p>
      <p>{here && isPlaced(farm) ? wayText(here, farm) : lack}</p>
      <div class="chips">
        {numbers.map((number) => (
          <a key={number} class="chip" href={`tel:${number.replace(/[^\d+]/g, "")}`}>
            {t("herds_app.call")} {numbers.length > 1 && number}
          </a>
        ))}
        {isPlaced(farm) && (
          <a class="chip" href={mapLink(farm)}>
            {t("herds_app.open_map")}
          </a>
        )}
        {isPlaced(farm) && !wanted && (
          <button type="button" class="chip" onClick={toggle}>
            {t("herds_app.distance")}
          </button>
        )}
      </div>
      <dl class="facts">
        {facts.map(([label, value], at) => (
          <div key={at}>
            <dt>{label}</dt>
            <dd>{value}</dd>
          </div>
        ))}
      </dl>
    </section>
  );
}
