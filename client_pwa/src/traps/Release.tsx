// The afternoon's list: each animal goes back to the trap that caught it.

import { useState } from "preact/hooks";
import { formatDay, t } from "../language";
import { prefer, preference } from "../preferences";
import type { ScreenProps } from "../protocol";
import type { Study } from "../storage/study";
import { captureDetail } from "./CaptureFields";
import { nightOf, planOf, trapsOf } from "./records";
import { plainKey, tagKey } from "./tags";

/** In the grid's order, and once each however many records they have. */
export function toRelease(study: Study, night: string) {
  const places = new Map(trapsOf(study).map(({ name }, place) => [plainKey(name), place]));
  const { captures } = nightOf(study, night);
  // Not the record's id, which a correction changes.
  const animals = new Map(
    captures.map(({ id, data }) => [`${plainKey(data.trap) || id} ${tagKey(data.tag)}`, data]),
  );
  return [...animals]
    .filter(([, { fate = "released" }]) => fate === "released")
    .map(([key, data]) => ({ key, data, place: places.get(plainKey(data.trap)) ?? places.size }))
    .sort((a, b) => a.place - b.place || (a.key < b.key ? -1 : 1));
}

export function Release({ study, params }: ScreenProps) {
  const night = params.night ?? study.today;
  const kept = `released.${study.id}.${night}`;
  const [ticked, setTicked] = useState(() => (preference(kept) ?? "").split("\n"));
  const animals = toRelease(study, night);
  const done = animals.filter(({ key }) => ticked.includes(key)).length;
  function tick(key: string, on: boolean): void {
    const now = on ? [...ticked, key] : ticked.filter((other) => other !== key);
    prefer(kept, now.join("\n"));
    setTicked(now);
  }
  return (
    <>
      <div>
        <h2>{t("traps_app.release")}</h2>
        <p role="status">
          <strong>{t("traps_app.release.count", { done, count: animals.length })}</strong>
        </p>
        <small>{`${formatDay(night)} · ${t("traps_app.release.hint")}`}</small>
      </div>
      <ul class="rows release">
        {animals.map(({ key, data }) => (
          <li key={key}>
            <label class="row">
              <input
                type="checkbox"
                checked={ticked.includes(key)}
                onChange={(event) => tick(key, event.currentTarget.checked)}
              />
              <span>
                <strong>{data.trap ?? t("traps_app.release.no_trap")}</strong>{" "}
                {data.species ?? planOf(study).species}{" "}
                <small>
                  {[tagKey(data.tag) || t("traps_app.unmarked"), captureDetail({ sex: data.sex })]
                    .filter(Boolean)
                    .join(" · ")}
                </small>
              </span>
            </label>
          </li>
        ))}
      </ul>
    </>
  );
}
