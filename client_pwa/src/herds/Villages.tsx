import { useState } from "preact/hooks";
import { t } from "../language";
import { prefer, preference } from "../preferences";
import { searchKey } from "../records/names";
import type { Study } from "../storage/study";
import { Chip, Search } from "../widgets/display";

const SEARCHED_FROM = 12;

export const villageName = (village: string) => village || t("herds_app.no_village");

/** The team's villages: those that the coordinator assigned, until the team picks its own. */
export function useVillages(study: Study): [string[], (villages: string[]) => void] {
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

interface Props {
  all: string[];
  chosen: string[];
  onChange(chosen: string[]): void;
}

export function VillagePicker({ all, chosen, onChange }: Props) {
  const [search, setSearch] = useState("");
  // Those chosen come first, but do not jump there as they are tapped.
  const [first] = useState(chosen);
  const choices = [...new Set([...first, ...[...all].sort()])];
  const toggle = (village: string) =>
    onChange(chosen.includes(village) ? chosen.filter((v) => v !== village) : [...chosen, village]);
  return (
    <div class="card stack villages">
      {choices.length > SEARCHED_FROM && (
        <Search label={t("herds_app.find_village")} value={search} onChange={setSearch} />
      )}
      <div class="chips">
        <Chip on={!chosen.length} onClick={() => onChange([])}>
          {t("herds_app.every_village")}
        </Chip>
        {choices
          .filter((village) => searchKey(village).includes(searchKey(search)))
          .map((village) => (
            <Chip key={village} on={chosen.includes(village)} onClick={() => toggle(village)}>
              {villageName(village)}
            </Chip>
          ))}
      </div>
    </div>
  );
}
