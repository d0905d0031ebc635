import csv
import json
from functools import partial

import pytest

from tests.core.cages.studies import DATA, REFERENCE, Season, annex_2, steady
from tests.core.files.samples import workbook
from tests.server.cli import commands

EXPECTED = json.loads((DATA / "site_t_expected.json").read_text())["cages"]
HEADER = (
    "site,cage,placed_on,checked_on,placed,nymphs_mobile,nymphs_immobile,nymphs_dead,"
    "adults_alive,adults_dead,missing,days,incubator_moulted,incubator_dead\n"
)
ROW = "T,a,2010-06-01,2010-06-22,30,26,1,1,0,0,2,21,26,1\n"


run = partial(commands.run, "analyse", "cages")


def analysed(*arguments):
    return commands.printed_json(run(*arguments, "--json"))


@pytest.fixture
def file(tmp_path):
    def write(content, name="cages.csv"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return write


def assert_is_site_t(found):
    for cage, expected in zip(found["cages"], EXPECTED, strict=True):
        assert {name: cage[name] for name in expected} == pytest.approx(expected)


def test_site_t_gives_its_expected_counts_and_rates_but_no_model():
    found = analysed(DATA / "site_t.csv")
    assert_is_site_t(found)
    assert (found["best"], found["reason"]) == (None, "no_temperatures")
    assert [fit["parameters"] for fit in found["models"].values()] == [None, None]


@pytest.mark.parametrize("spanning", [False, True])
def test_annex_2_is_read_with_the_thesis_own_headers(file, spanning):
    text = annex_2().replace("Etuve : ", "") if spanning else annex_2()
    assert_is_site_t(analysed(file(text.encode("cp1252"))))


@pytest.mark.skipif(not REFERENCE.exists(), reason="../shared/reference is absent")
@pytest.mark.parametrize("seed", [1, 2])
def test_simulated_study_matches_its_reference_posterior(seed):
    loggers = [f"--logger={site}={REFERENCE}/logger_{site}.csv" for site in "MTANZF"]
    found = analysed(REFERENCE / "cages.csv", *loggers, "--seed", seed)
    assert found["best"] == "hinge"
    for name, expected in json.loads((REFERENCE / "expected.json").read_text())["models"].items():
        fit = found["models"][name]
        for deviance in ("mean_deviance", "deviance_at_mean"):
            assert fit[deviance] == pytest.approx(expected[deviance], abs=0.5)
        for parameter, wanted in expected["parameters"].items():
            figures, sd = fit["parameters"][parameter], wanted["sd"]
            assert figures["mean"] == pytest.approx(wanted["mean"], abs=0.25 * sd)
            assert {n: figures[n] for n in wanted} == pytest.approx(wanted, abs=0.4 * sd)
            assert figures["ess"] >= 400


def test_report_in_french_has_the_fit_the_forecast_and_every_plot(tmp_path):
    arguments = Season([18, 12]).write(tmp_path)
    outcome = run(*arguments, "--language", "fr", "--report", tmp_path / "report.html")
    assert "le modèle à seuil est retenu" in outcome.stdout
    assert "quatre études simulées sur cinq" in " ".join(outcome.stdout.split())
    assert "Météo supposée" in outcome.stdout
    report = (tmp_path / "report.html").read_text("utf-8")
    assert report.count("<img") == 6
    assert "reconstituées" in report


def test_overlapping_files_count_once_and_a_cage_with_a_gap_is_listed(file):
    site = steady(11.02, days=60)
    parts = [site.export(slice(*ends)) for ends in ((0, 400), (300, 700), (710, None))]
    loggers = [f"--logger=t={file(part, f'{at}.csv')}" for at, part in enumerate(parts)]
    table = file(HEADER + ROW + "T,b,2010-06-01,2010-07-13,30,26,1,1,0,0,,,,\n")
    whole, gapped = analysed(table, *loggers, loggers[0])["cages"]
    assert (whole["left_out"], whole["degree_days"]) == (None, pytest.approx(210, abs=0.5))
    assert (gapped["left_out"], gapped["degree_days"]) == ("gap", None)
    assert "no temperature from 2010-06-30 03:00 to 2010-06-30 14:00" in run(table, *loggers).stdout


def test_cage_listed_twice_counts_by_its_first_check(file):
    again = "T,a,2010-06-01,2010-06-23,30,26,1,1,0,0,,,,\n"
    cages = analysed(file(HEADER + again + ROW))["cages"]
    assert [cage["left_out"] for cage in cages] == ["lifted_twice", "no_temperatures"]


@pytest.mark.parametrize(
    ("column", "value", "cause"),
    [
        ("adults_alive", "3", "31 ticks are counted, but only 30 were placed"),
        ("missing", "1", "leave 2 missing"),
        ("days", "20", "21 days apart"),
        ("checked_on", "2010-06-01", "after the day of placing"),
        ("incubator_dead", "2", "more than went into the incubator: 27"),
        ("nymphs_dead", "-1", "at least 0"),
        ("placed", "", "required"),
    ],
)
def test_impossible_row_is_refused_with_its_cause(file, column, value, cause):
    row = next(csv.DictReader([HEADER, ROW])) | {column: value}
    outcome = run(file(HEADER + ",".join(row.values())))
    assert outcome.exit_code == 1
    assert "Row 2" in outcome.stderr
    assert cause in outcome.stderr


@pytest.mark.parametrize(
    ("logger", "cause"),
    [
        ("X={}", "no site X. Its sites are: T"),
        ("{}", "SITE=FILE"),
        ("T={}x", "does not exist"),
        ("T=~$open.xlsx", "does not exist"),
    ],
)
def test_logger_that_cannot_be_placed_is_refused(file, logger, cause):
    readings = file(steady(15, 2).export(), "logger.csv")
    outcome = run(file(HEADER + ROW), "--logger", logger.format(readings))
    assert outcome.exit_code != 0
    assert cause in outcome.stderr


def test_report_never_overwrites_a_logger_file(file):
    export = steady(15, 2).export()
    readings = file(export, "logger.csv")
    assert run(file(HEADER + ROW), f"--logger=T={readings}", "--report", readings).exit_code == 1
    assert readings.read_bytes() == export


def test_sheet_of_a_logger_file_is_chosen_as_the_message_says(file):
    def second_sheet(book):
        book.copy_worksheet(book.active).title = "July"
        book["July"]["A2"] = "2010-07-01 12:00"

    book = workbook(["time", "temp"], ["2010-06-01 12:00", 15], change=second_sheet)
    arguments = file(HEADER + ROW), f"--logger=T={file(book, 'logger.xlsx')}"
    assert "--sheet" in run(*arguments).stderr
    assert analysed(*arguments, "--sheet", "July")["files"][0]["first"] == "2010-07-01 12:00"
