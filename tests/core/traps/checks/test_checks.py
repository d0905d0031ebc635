import csv
import json
from pathlib import Path

import pytest

from fieldtally_core.reporting.language import LANGUAGES, Translator
from fieldtally_core.traps.protocol import PROTOCOL
from fieldtally_core.traps.rule.tally import TrapTally
from tests.core.traps.studies import capture, merge, plot, round_, study_of

PORTAL = Path(__file__).parents[5] / "shared/reference/traps/portal"
KNOWN = [capture(day, "4E19D2", trap="A1", sex="female") for day in (1, 2)]

# Records added to `KNOWN`, each with the flags that it must get.
CASES = {
    "a sound recapture": [(capture(3, "4e19d2", sex="unknown", weight_g=270), [])],
    "a rounded tag": [(capture(3, "7.10E+06"), ["tag_spoilt"]), (capture(3, "1E4110"), [])],
    "a French layout": [(capture(3, "'E&çDé"), ["tag_azerty"])],
    "a tag nearly known": [(capture(3, "4E19D3"), ["tag_near"])],
    "the next tag of the box": [(capture(3, "4E19D3", marking="new"), [])],
    "a new tag nearly known": [(capture(3, "5E19D2", marking="new"), ["tag_near"])],
    "a near tag seen again": [(capture(day, "4E19D3"), []) for day in (3, 4)],
    "slips that were merged": [
        *((capture(day, tag), []) for day, tag in ((3, "4E19D3"), (4, "'E&çDé"))),
        *((merge(tag, "4E19D2"), []) for tag in ("4E19D3", "'E&çDé")),
    ],
    "a merge with an unseen tag": [(merge("X", "4E19D2"), ["tag_never_caught"])],
    "new on a known tag": [(capture(3, "4E19D2", marking="new"), ["tag_not_new"])],
    "a tag replaced": [(capture(3, "X", marking="new"), []), (merge("X", "4E19D2"), [])],
    "another sex": [(capture(3, "4E19D2", sex="male"), ["capture_was_female"])],
    "another species": [
        (capture(3, "4E19D2", species="Microcebus murinus"), ["capture_species_changed"])
    ],
    "an unlisted species": [(capture(3, "X", species="Rattus"), ["capture_species_unlisted"])],
    "an odd weight": [(capture(3, "4E19D2", weight_g=1.5), ["capture_weight_odd"])],
    "one capture twice": [(capture(3, "X", trap="B1"), ["capture_recorded_twice"]) for _ in "ab"],
    "one unmarked capture twice": [
        (capture(3, tag, trap="B1"), ["capture_recorded_twice"]) for tag in ("0", "")
    ],
    "two unmarked animals": [(capture(3, "0", trap=trap), []) for trap in ("B1", "B2")],
    "two traps in a night": [
        (capture(3, "X", trap=trap), ["capture_in_two_traps"]) for trap in ("B1", "B2")
    ],
    "two animals in a trap": [
        (capture(3, tag, trap="B1"), ["trap_two_animals"]) for tag in ("XX", "YY")
    ],
    "after a death": [
        (capture(3, "X", fate="dead"), []),
        (capture(4, "X"), ["capture_after_death"]),
    ],
    "unknown traps": [
        (capture(3, "X", trap="Z9"), ["trap_unknown"]),
        (round_(3, empty=["a1", "Z8"]), ["trap_unknown"]),
    ],
    "a round that agrees": [(round_(2, occupied=["A1"], empty=["A2"]), [])],
    "a round that does not": [
        (round_(3, occupied=["B1"], sprung=["B2"]), ["trap_without_capture"]),
        (capture(3, "X", trap="B2"), ["trap_was_sprung"]),
    ],
    "rounds that disagree": [
        (round_(2, occupied=["A1"]), ["trap_rounds_disagree"]),
        (round_(2, empty=["A1"]), ["trap_rounds_disagree"]),
    ],
    "plots": [
        (plot("B2", "unused"), ["plot_near_capture"]),
        (plot("A3", "unused"), []),
        *((plot("A1", "used"), ["plot_surveyed_again"]) for _ in "ab"),
    ],
}  # fmt: skip


@pytest.mark.parametrize("name", CASES)
def test_record_gets_just_its_flags(name):
    records = [*KNOWN, *(record for record, _ in CASES[name])]
    flags = TrapTally.of(study_of(), records).flags()
    found = [[flag.code for about, flag in flags if about == record.id] for record in records]
    assert found == [[], [], *(codes for _, codes in CASES[name])]
    assert all(flag.message(Translator(language)) for _, flag in flags for language in LANGUAGES)


def test_garbled_tag_can_be_tried_decoded():
    tried = dict(PROTOCOL.alternatives("capture", {"tag": "'E&çDé", "weight_g": "heavy"}))
    assert tried["traps.if_decoded"]["tag"] == "4E19D2"
    assert tried["traps.if_released"] == {"tag": "'E&çDé", "fate": "released"}
    assert list(PROTOCOL.alternatives("capture", {"tag": 7})) == []


@pytest.mark.skipif(not PORTAL.exists(), reason="the Portal table is not ours to commit")
def test_portal_s_dirty_tags_are_flagged():
    expected = json.loads((PORTAL / "expected.json").read_text())
    rows = csv.DictReader(next(PORTAL.glob("*.csv")).read_text().splitlines())
    records = [
        capture(
            f"{row['yr']}-{row['mo']:0>2}-{row['dy']:0>2}",
            row["tag"],
            sex={"F": "female", "M": "male"}.get(row["sex"], "unknown"),
        )
        for row in rows
    ]
    tags = {record.id: record.data["tag"] for record in records}
    flags = TrapTally.of(study_of(), records).flags()

    def flagged(*codes):
        return [tags[about] for about, flag in flags if flag.code in codes]

    assert set(flagged("tag_spoilt")) == set(expected["tags_in_scientific_notation"])
    assert len(flagged("capture_recorded_twice")) == 2 * expected["same_night_duplicate_pairs"]
    changed = set(flagged("capture_was_female", "capture_was_male"))
    assert len(changed) == expected["animals_whose_sex_changes"]
