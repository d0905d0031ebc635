"""A cage study's tables for analysis, and what the commands make of them."""

import io
import zipfile

import pytest

from fieldtally_core.cages.protocol import PROTOCOL
from fieldtally_core.cages.records.counts import STAGES
from tests.core.cages.studies import Season, check, counts, logger_file, placing, result, steady
from tests.server.cli.commands import printed_json, run
from tests.server.transfer.studies import Study, csv_rows

HEADER = ",".join(["site,cage,placed_on,checked_on,placed", *STAGES]) + "\n"
SPELT = HEADER + "".join(
    f"{site},C{at},2026-05-14,2026-06-1{at},30,1,3,0,8,1\n"
    for at, site in enumerate(["NORTH", "North", "Site_North", "South"])
)


def send(study, *records):
    study.send(*(one.to_json() for one in records))


def estimates(study):
    with study.data_folder.states.reading(study.id) as state:
        return PROTOCOL.estimate(state.study, state.counted())


def test_analyse_cages_reads_a_studys_tables_to_its_own_result(data_folder, tmp_path):
    season = Season([18.5, 13.5])
    study = Study(data_folder, "cages", {"seed": 1}, [{"site": "S1"}, {"site": "S2"}])
    season.write(tmp_path)
    study.take((tmp_path / "cages.csv").read_bytes())
    send(study, *(logger_file(site.export(), name) for name, site in season.sites.items()))
    twin = {"site": "S1", "series": "twin"}
    lost = {**counts(0, 0, 0, 0, 0), "nothing_found": "lost"}
    send(
        study,
        placing("2010-06-03", **twin),
        check(**twin),
        result(**twin),
        check(2, found=lost, **twin),
    )
    for name in ("cages.csv", "temperatures.csv"):
        (tmp_path / name).write_bytes(study.export(name))
    loggers = [f"--logger={site}={tmp_path}/temperatures.csv" for site in season.sites]
    found = printed_json(run("analyse", "cages", tmp_path / "cages.csv", *loggers, "--json"))
    own = estimates(study)
    assert own["mixed"]["parameters"]
    for part in ("models", "dispersion", "mixed", "cages_fitted"):
        assert found[part] == own[part]
    assert [cage["left_out"] for cage in found["cages"]].count("lost") == 1

    rows = list(PROTOCOL.estimate_rows({}, own))
    [caution] = [row["text"] for row in rows if row["quantity"] == "caution"]
    assert "its interval can be too narrow" in caution
    dates = {row["quantity"]: row["text"] for row in rows if row["part"] == "series/S1/twin"}
    assert dates["moult_50_lower"] < dates["moult_50"] < dates["moult_50_upper"]


def test_temperatures_are_readings_and_the_loggers_files_are_as_sent(data_folder):
    study, content = Study(data_folder, "cages", {}, [{"site": "T"}]), steady(15, 2).export()
    send(study, logger_file(content, file_name="../a.csv"), logger_file(content))
    rows = csv_rows(study.export("temperatures.csv"))
    assert len(rows) == 48
    assert (rows[0]["site"], rows[0]["time"], float(rows[0]["temperature_c"])) == (
        "T",
        "2010-06-01T00:00:00",
        15,
    )
    archive = zipfile.ZipFile(io.BytesIO(study.export("loggers.zip")))
    assert [archive.read(name) for name in archive.namelist()] == [content] * 2
    assert [name.count("/") for name in archive.namelist()] == [2, 2]


def test_site_is_one_however_it_is_spelt_to_analyse_and_to_import(data_folder, tmp_path):
    (file := tmp_path / "cages.csv").write_text(SPELT.replace("Site_North", "North"))
    found = printed_json(run("analyse", "cages", file, "--json"))
    assert [series["site"] for series in found["series"]] == ["North", "South"]
    assert "“NORTH” is taken for another spelling" in run("analyse", "cages", file).output
    study = Study(data_folder, "cages", {}, [{"site": "north"}, {"site": "South"}])
    study.take(SPELT)
    assert [series["site"] for series in study.decision["series"]] == ["north", "South"]
    assert len(estimates(study)["cages"]) == 4


@pytest.mark.parametrize("language", ["en", "fr"])
def test_analyse_cages_picks_a_site_and_lists_what_it_did_not_read(tmp_path, language):
    (file := tmp_path / "cages.csv").write_text(SPELT.replace("\n", ",soil\n"))
    (logger := tmp_path / "t.csv").write_text("time,temperature,RH\n2026-05-14 12:00,15,80\n")
    options = ["--where", "site=south", f"--logger=South={logger}", "--language", language]
    outcome = run("analyse", "cages", file, *options, "--json")
    assert [cage["site"] for cage in printed_json(outcome)["cages"]] == ["South"]
    assert "RH, soil" in outcome.stderr
