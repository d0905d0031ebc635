import { expect, test } from "vitest";
import { captureWarnings, historyOf } from "../../src/traps/animals";

const TONIGHT = "2026-11-03";
const RECORDS = [
  ["capture", "2026-11-01", { tag: "4E19D2", trap: "A1", sex: "female" }],
  ["capture", "2026-11-02", { tag: "4e19d2", trap: "A2", sex: "female" }],
  ["capture", "2026-11-01", { tag: "0D8945", trap: "A2", fate: "dead" }],
  ["capture", "2026-11-01", { tag: "OLD", trap: "A3" }],
  ["capture", TONIGHT, { tag: "143FE6", trap: "A2" }],
  ["trap_round", TONIGHT, { occupied: ["A1", "A2"], sprung: ["A3"] }],
  ["tag_merge", TONIGHT, { tag: "OLD", same_as: "4E19D2" }],
].map(([kind, observed_on, data], id) => ({ id: `${id}`, kind, observed_on, data }));
const study = {
  info: {
    settings: { species: "Cheirogaleus medius", min_weight_g: 120, max_weight_g: 270 },
    kit: { traps: [{ name: "A1" }, { name: "A2" }, { name: "A3" }] },
  },
  records: (name) => RECORDS.filter(({ kind }) => kind === name),
  derive: (compute) => compute(study),
};
const place = { study, observedOn: TONIGHT };
const SOUND = { trap: "A1", tag: "4E19D2", sex: "female", marking: "recaptured", weight_g: 150 };

test.each([
  [{}, []],
  [{ tag: "4E19D3" }, ["tag_near", "tag_not_known"]],
  [{ tag: "4E19D3", marking: "new" }, []],
  [{ tag: "5E19D2", marking: "new" }, ["tag_near"]],
  [{ tag: "'E&çDé", marking: undefined }, ["tag_azerty"]],
  [{ tag: "7.10E+06", marking: "new" }, ["tag_spoilt"]],
  [{ tag: "0" }, []],
  [{ marking: "new" }, ["tag_not_new"]],
  [{ sex: "male" }, ["capture_was_female"]],
  [{ sex: "unknown" }, []],
  [{ species: "Microcebus murinus", weight_g: 60 }, ["capture_species_changed"]],
  [{ weight_g: 1.5 }, ["capture_weight_odd"]],
  [{ tag: "0D8945" }, ["capture_after_death"]],
  [{ tag: "143FE6" }, ["capture_in_two_traps"]],
  [{ tag: "143FE6", trap: "a2" }, ["capture_recorded_twice"]],
  [{ trap: "A2" }, ["trap_two_animals"]],
  [{ trap: "A3" }, ["trap_was_sprung"]],
  [{ trap: "Z9" }, ["trap_unknown"]],
])("a capture with %j is warned of %j", (change, codes) => {
  expect(captureWarnings({ ...SOUND, ...change }, place).map(({ code }) => code)).toEqual(codes);
});

test("a capture being corrected is not warned of itself", () => {
  const original = RECORDS[4];
  expect(captureWarnings(original.data, { ...place, original })).toEqual([]);
});

test("an animal's history takes in its other spellings and merged tags", () => {
  expect(historyOf("old", place).map(({ data }) => data.trap)).toEqual(["A1", "A3", "A2"]);
});
