// Where the tablet is, and how far a farm is from it.

import { useEffect, useState } from "preact/hooks";
import { formatNumber, t } from "../language";
import { prefer, preference } from "../preferences";
import type { Place } from "../records/record";

const KM_PER_DEGREE = 111.2;
// A list sorted by distance must not shuffle under the finger at every tremor of the GPS.
const LEAST_MOVE_KM = 0.03;
const FRESH_MS = 60_000;

let last: { place: Place; at: number } | undefined;

/** Registers often write 0, 0 for a position that nobody took. */
export const isPlaced = <Thing extends Partial<Place>>(thing: Thing): thing is Thing & Place =>
  !!(thing.latitude || thing.longitude);

/** Kilometres east and north, on a flat map: close enough within a zone. */
export function offset(from: Place, to: Place): [number, number] {
  const across = ((to.longitude - from.longitude + 540) % 360) - 180;
  const shrink = Math.cos(((from.latitude + to.latitude) * Math.PI) / 360);
  return [across * shrink * KM_PER_DEGREE, (to.latitude - from.latitude) * KM_PER_DEGREE];
}

export const distance = (from: Place, to: Place) => Math.hypot(...offset(from, to));

export const lengthText = (km: number) =>
  km < 0.995
    ? `${10 * Math.round(100 * km)}\u00a0m`
    : `${formatNumber(km, km < 10 ? 1 : 0)}\u00a0km`;

/** Such as `2.4 km north-east`. */
export function wayText(from: Place, to: Place): string {
  const eighth = (Math.round((4 * Math.atan2(...offset(from, to))) / Math.PI) + 8) % 8;
  return `${lengthText(distance(from, to))} ${t("herds_app.directions").split(",")[eighth]}`;
}

/** The GPS runs only once the team has asked for distances, and while a screen can `use` it. */
export function useHere(use: boolean) {
  const [wanted, setWanted] = useState(preference("distances") === "on");
  const [here, setHere] = useState(
    last && Date.now() - last.at < FRESH_MS ? last.place : undefined,
  );
  const [failed, setFailed] = useState(false);
  const on = wanted && use;
  useEffect(() => {
    if (!on) return;
    const watch = navigator.geolocation.watchPosition(
      ({ coords: { latitude, longitude } }) => {
        const place = { latitude, longitude };
        last = { place, at: Date.now() };
        setHere((held) => (held && distance(held, place) < LEAST_MOVE_KM ? held : place));
      },
      () => setFailed(true),
      { enableHighAccuracy: true, maximumAge: 30_000 },
    );
    return () => navigator.geolocation.clearWatch(watch);
  }, [on]);
  return {
    wanted,
    here: on ? here : undefined,
    /** Why there is no position, though one is wanted. */
    lack: on && !here ? t(failed ? "herds_app.not_located" : "herds_app.locating") : "",
    toggle() {
      prefer("distances", wanted ? "off" : "on");
      setFailed(false);
      setWanted(!wanted);
    },
  };
}
