"""Tables ready for analysis, and the limits on days and team that every download takes."""

import re
from html import unescape

import pytest

from fieldtally.base.actors import Actor
from fieldtally.sync.intake import receive
from fieldtally.transfer.filters import Filter
from fieldtally_core.protocol import AnalysisTable, TableRow
from fieldtally_core.records.problems import InputError
from tests.desk import TEAM_B
from tests.server.transfer.studies import Burrows, Study, count, csv_rows, record


def _ranked(study, records):
    for rank, one in enumerate(sorted(records, key=lambda r: r.observed_on), 1):
        yield TableRow({"burrow": one.data["burrow"], "rank": rank}, one)


@pytest.fixture
def study(burrows, monkeypatch):
    tables = {
        "ranks.csv": AnalysisTable(["burrow", "rank"], _ranked),
        "whole.csv": AnalysisTable(["burrow"], _ranked, filtered=False),
    }
    monkeypatch.setattr(Burrows, "tables", tables)
    study = burrows()
    sent = [
        record("burrow", {"burrow": f"B{day}"}, observed_on=f"2026-06-0{day}") for day in (1, 2, 3)
    ]
    for team, records in (("Équipe A", sent[:2]), ("B", sent[2:])):
        receive(study.data_folder, Actor(team, team, "coordinator"), study.id, records)
    mended = {"observed_on": "2026-06-02", "supersedes": sent[1]["id"]}
    study.send(record("burrow", {"burrow": "B2 bis"}, **mended))
    return study


@pytest.mark.parametrize(
    ("only", "burrows_left"),
    [
        (Filter(), ["B1", "B2 bis", "B3"]),
        (Filter(since="2026-06-02"), ["B2 bis", "B3"]),
        (Filter(until="2026-06-02"), ["B1", "B2 bis"]),
        (Filter(team="équipe  a"), ["B1", "B2 bis"]),
        (Filter("2026-06-03", "2026-06-03", "Équipe A"), []),
    ],
)
def test_every_download_keeps_the_same_days_and_team(study, only, burrows_left):
    for name in ("csv", "ranks.csv", "ranks"):
        assert [row["burrow"] for row in csv_rows(study.export(name, only=only))] == burrows_left
    assert study.export("burrows.txt", only=only) == f"{len(burrows_left)} burrows".encode()


def test_a_filter_changes_no_row_that_it_keeps(study):
    rows = csv_rows(study.export("ranks.csv", only=Filter(team="B")))
    assert rows == [{"burrow": "B3", "rank": "3", "team": "B"}]


@pytest.mark.parametrize(
    ("name", "only", "words"),
    [
        ("csv", Filter(team="C"), "The teams are: B, Équipe A"),
        ("ranks.csv", Filter("2026-07-01", "2026-06-01"), "is after the last"),
        ("whole.csv", Filter(team="B"), "whole study"),
        ("estimates.csv", Filter(team="B"), "whole study"),
    ],
)
def test_a_filter_that_cannot_be_meant_is_refused(study, name, only, words):
    with pytest.raises(InputError, match=words):
        study.export(name, only=only)


def test_estimates_are_a_table(herds):
    herds.send(*(count(herd, infested=1) for herd in ("007", "H2", "H3")))
    rows = {row["quantity"]: row for row in csv_rows(herds.export("estimates.csv"))}
    assert (rows["status"]["text"], rows["status"]["stale"]) == ("stop", "FALSE")


def test_a_command_fits_the_estimates_that_no_server_has(data_folder):
    study = Study(data_folder, "traps", {}, [])
    study.take("tag,date\nA,2026-03-01\nB,2026-03-01\nA,2026-03-02\n")
    rows = csv_rows(study.export("estimates"))
    session = {row["quantity"]: row for row in rows if row["part"].endswith("/2026-03-01")}
    assert (session["animals_caught"]["estimate"], session["animals_caught"]["stale"]) == (
        "2",
        "FALSE",
    )


def test_the_files_page_passes_its_limits_to_each_download(desk, zone):
    zone.visit("AA")
    zone.send(count(zone.herds[2]), team=TEAM_B)
    page = desk.get(f"{zone.path}/files?since=&until=&team=Team+B").text
    links = [unescape(link) for link in re.findall(r'href="([^"]*/exports/[^"]*)"', page)]
    assert all("team=Team+B" in link for link in links)
    counts = desk.get(next(link for link in links if "counts.csv" in link)).data
    assert [row["herd"] for row in csv_rows(counts)] == [zone.herds[2]]
    assert "is after the last" in desk.read(f"{zone.path}/files?since=2026-02-01&until=2026-01-01")
