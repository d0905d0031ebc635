import { useEffect, useState } from "preact/hooks";
import { t } from "../language";
import { prefer, preference } from "../preferences";
import type { Place } from "../records/record";

/** Optional GPS. It never holds up a save: the record takes the last fix, if there is one. */
export function Position({ onFix }: { onFix(place: Place | undefined): void }) {
  const [wanted, setWanted] = useState(preference("position") === "on");
  const [fix, setFix] = useState<Place | "searching" | "failed">("searching");

  useEffect(() => {
    if (!wanted) return;
    const watch = navigator.geolocation.watchPosition(
      ({ coords: { latitude, longitude, accuracy } }) => {
        const place = { latitude, longitude, accuracy_m: Math.round(accuracy) };
        setFix(place);
        onFix(place);
      },
      () => setFix((held) => (held === "searching" ? "failed" : held)),
      { enableHighAccuracy: true, maximumAge: 30_000 },
    );
    return () => {
      navigator.geolocation.clearWatch(watch);
      setFix("searching");
      onFix(undefined);
    };
  }, [wanted, onFix]);

  return (
    <label class="tick">
      <input
        type="checkbox"
        checked={wanted}
        onChange={() => {
          prefer("position", wanted ? "off" : "on");
          setWanted(!wanted);
        }}
      />
      <span>
        {t("app.position")}{" "}
        {wanted && (
          <small>
            {typeof fix === "string"
              ? t(`app.position.${fix}`)
              : t("app.position.found", { metres: fix.accuracy_m })}
          </small>
        )}
      </span>
    </label>
  );
}
