// The drawn herds, with what the register says of their farms.

import { t } from "../language";
import { searchKey } from "../records/names";
import type { Study } from "../storage/study";
import { herdKey } from "./rule";

export interface Farm {
  herd: string;
  village: string;
  name?: string;
  phone?: string;
  address?: string;
  latitude?: number;
  longitude?: number;
  herd_size?: number;
  details?: Record<string, string>;
}

export const streamOf = (study: Study) => (study.info.kit.draws ?? []) as Farm[];

// By the kit, which outlasts the many changes to a study's records.
const known = new WeakMap<object, Map<string, Farm>>();
const searched = new WeakMap<Farm, string>();

/** The draws and their reserves, by key. */
export function farmsOf(study: Study): Map<string, Farm> {
  const { kit } = study.info;
  const farms =
    known.get(kit) ??
    new Map(
      [...streamOf(study), ...((kit.farms ?? []) as Farm[])].map((f) => [herdKey(f.herd), f]),
    );
  known.set(kit, farms);
  return farms;
}

/** Undefined for a herd that was not drawn. */
export const farmOf = (study: Study, herd: string) => farmsOf(study).get(herdKey(herd));

const searchText = (text: string) => searchKey(text).replace(/\./g, "");

/** Whether every word typed is somewhere in a farm's row. */
export function matcher(typed: string): (farm: Farm) => boolean {
  const words = herdKey(typed)
    .replace(/^fr ?(?=\d)/i, "")
    .split(" ")
    .map(searchText);
  return (farm) => {
    const { herd, village, name, phone, address, details = {} } = farm;
    const text =
      searched.get(farm) ??
      searchText([herd, village, name, phone, address, ...Object.values(details)].join("|"));
    searched.set(farm, text);
    return words.every((word) => text.includes(word));
  };
}

/** The study's word for what infests a herd. */
export const signOf = (study: Study) => ({
  sign: study.info.settings.looked_for || t("herds_app.warbles"),
});
