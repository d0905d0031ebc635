import random

import pytest

from fieldtally.demo import traps as demo
from fieldtally_core.traps.protocol import PROTOCOL
from tests.core.traps.studies import estimates_of, study_of
from tests.server.cli.commands import printed_json, run
from tests.server.transfer.studies import Study, csv_rows, record

SESSION = "2005-11-16"


@pytest.fixture
def study(data_folder):
    """Two years of the demo, where the east's second night of 2005 caught nothing."""
    study = Study(data_folder, "traps", demo.SETTINGS, demo.REGISTER)
    east = [row["trap"] for row in demo.REGISTER if row["trap"] > "L"]
    study.send(
        *(
            sent
            for sent in demo.simulate(random.Random(demo.SEED))
            if "2004" < sent["observed_on"] < "2006" and sent["observed_on"] != "2005-11-20"
        ),
        record("trap_round", {"empty": east}, observed_on="2005-11-20"),
    )
    return study


def estimates(study):
    return estimates_of(study_of(demo.REGISTER, **demo.SETTINGS), study.counted)


def test_analyse_reads_the_tables_to_the_study_s_results_or_refuses(study, tmp_path):
    captures, traps = (tmp_path / name for name in ("captures.csv", "traps_set.csv"))
    for file in (captures, traps):
        file.write_bytes(study.export(file.name))
    own = estimates(study)["species"][0]["sessions"][-1]
    chosen = (captures, "--session", SESSION, "--json")

    assert "trapping_block=NAME" in run("analyse", "closed", *chosen).output
    for block in own["blocks"]:
        where = ("--where", f"trapping_block={block['block']}")
        found = printed_json(run("analyse", "closed", *chosen, *where))
        assert (found["occasions"], found["abundance"]) == (3, block["abundance"])
    assert "--usage" in run("analyse", "density", *chosen, "--traps", traps).output
    found = printed_json(run("analyse", "density", *chosen, "--traps", traps, "--usage", traps))
    assert found["D"] == pytest.approx(own["density"]["D"])


def test_capture_has_its_trap_s_position_and_its_merged_tag(data_folder):
    register = [{"trap": "A", "latitude": -20, "longitude": 44}]
    register.append({"trap": "B", "latitude": -19.999, "longitude": 44})
    study = Study(data_folder, "traps", {}, register)
    study.send(
        record("capture", {"trap": "b", "tag": "x1"}),
        record("tag_merge", {"tag": "X1", "same_as": "007", "reason": "Misread"}),
    )
    [row] = csv_rows(study.export("captures.csv"))
    assert (row["trap"], row["tag"], row["species"]) == ("B", "007", "Cheirogaleus medius")
    assert [float(row[name]) for name in ("x", "y", "latitude")] == [0, 110.7, -19.999]


def test_estimates_are_a_row_each(study):
    rows = {
        (row["part"], row["quantity"]): row
        for row in PROTOCOL.estimate_rows(study.decision, estimates(study))
    }
    east = rows[f"Cheirogaleus medius/{SESSION}/L–V", "abundance"]
    assert (east["estimate"], east["upper"]) == (
        study.decision["estimate"],
        study.decision["upper"],
    )
    assert rows["Cheirogaleus medius/2005", "yearly_abundance"]["estimate"] == east["estimate"]
    assert rows[f"Cheirogaleus medius/{SESSION}", "density_per_ha"]["lower"] > 0
    assert rows["Cheirogaleus medius", "change_a_year"]["text"] == "too_few_years"
