import { useEffect, useState } from "preact/hooks";
import { formatAge, t } from "../language";
import { prefer, preference } from "../preferences";
import type { DraftSaver } from "./useDraft";

/**
 * Optional GPS. It never holds up a save: the record takes the last fix, if there is one. A draft
 * may be finished far from where it was begun, so it keeps its fix; an `old` one seeks none.
 */
export function Position({ draft, old }: { draft: DraftSaver; old: boolean }) {
  const { fix, locating = preference("position") === "on" } = draft.entered;
  const [seeking, setSeeking] = useState(locating && !fix && !old);
  const [failed, setFailed] = useState(false);
  const wanted = seeking || !!fix;

  useEffect(() => {
    if (!seeking) return;
    const watch = navigator.geolocation.watchPosition(
      ({ coords: { latitude, longitude, accuracy } }) => {
        const place = { latitude, longitude, accuracy_m: Math.round(accuracy) };
        draft.observe({ fix: { place, at: Date.now() } });
      },
      () => setFailed(true),
      { enableHighAccuracy: true, maximumAge: 30_000 },
    );
    return () => navigator.geolocation.clearWatch(watch);
  }, [seeking, draft]);

  const failure = isSecureContext ? "failed" : "insecure";
  return (
    <label class="tick">
      <input
        type="checkbox"
        checked={wanted}
        onChange={() => {
          prefer("position", wanted ? "off" : "on");
          draft.observe({ locating: !wanted, fix: undefined });
          setFailed(false);
          setSeeking(!wanted);
        }}
      />
      <span>
        {t("app.position")}{" "}
        {wanted && (
          <small>
            {fix
              ? t("app.position.found", { metres: fix.place.accuracy_m, age: formatAge(fix.at) })
              : t(`app.position.${failed ? failure : "searching"}`)}
          </small>
        )}
      </span>
    </label>
  );
}
