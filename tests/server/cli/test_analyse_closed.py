import json
from functools import partial
from pathlib import Path

import pytest

from tests.server.cli.commands import printed_json, run

DATA = Path(__file__).parents[2] / "data/traps"
INP = DATA / "closed_thesis_like.inp"
EXPECTED = json.loads((DATA / "closed_thesis_like.json").read_text())


analyse = partial(run, "analyse", "closed")


def abundance(*arguments):
    return json.loads(analyse(*arguments, "--json").stdout)["models"]["Mh"]["N"]


@pytest.fixture
def table(tmp_path):
    """The same session, one row a capture, under headers that must be named."""
    records = [line.rstrip(";").split() for line in INP.read_text().splitlines()[1:]]
    histories = [history for history, count in records for _ in range(int(count))]
    rows = [
        f"{tag + 1:03};{13 + night}/11/2009;F"
        for tag, history in enumerate(histories)
        for night, caught in enumerate(history)
        if caught == "1"
    ]
    file = tmp_path / "captures.csv"
    file.write_text("\n".join(["Bête;Quand;Sexe", *rows]), encoding="cp1252")
    return file, "--column", "tag=Bête", "--column", "date=Quand"


def test_inp_table_and_written_inp_give_the_reference_estimate(table, tmp_path):
    written = tmp_path / "out/session.txt"
    found = [abundance(INP), abundance(*table, "--write-inp", written), abundance(written)]
    assert found == pytest.approx([EXPECTED["models"]["Mh"]["N"]] * 3, abs=0.01)


def test_text_leads_with_the_estimate_and_calls_the_choice_a_substitute():
    text = analyse(INP).stdout
    assert text.startswith("The population is estimated at 75 animals (95% interval 65–99)")
    assert "65–82" in text
    assert "substitute for program CAPTURE" in text


def test_json_has_the_abundance():
    found = printed_json(analyse(INP, "--json"))["abundance"]
    figures = [found[name] for name in ("estimate", "lower", "upper")]
    assert figures == pytest.approx([75.083, 65.371, 98.717], abs=1e-3)


def test_report_is_in_french_with_its_plots(tmp_path):
    analyse(INP, "--language", "fr", "--report", tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "estimée à 75 animaux" in page
    assert page.count("<img") == 2


def test_captures_over_months_are_not_passed_off_as_closed(table):
    with table[0].open("a") as file:
        file.write("\n001;13/02/2010;F")
    assert "span more than a month" in analyse(*table).stdout


@pytest.mark.parametrize("option", ["--write-inp", "--report"])
def test_the_input_is_never_overwritten(table, option):
    before = table[0].read_bytes()
    assert analyse(*table, option, table[0]).exit_code == 1
    assert table[0].read_bytes() == before


def test_an_option_of_the_other_format_is_refused(table):
    assert "--species applies to a table" in analyse(INP, "--species", "DM").stderr
    assert "--groups applies to an .inp" in analyse(*table, "--groups", "a,b").stderr
