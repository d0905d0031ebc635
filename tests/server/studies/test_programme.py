"""Copying a study to the next season, and the table of all zones and years."""

import csv
import io
from contextlib import closing

import pytest

from fieldtally.access import accounts
from fieldtally.data_folder import DataFolder
from fieldtally.state import StudyStates
from fieldtally.studies import programme
from fieldtally.studies.erasure import erase
from fieldtally.studies.seasons import copy_study, next_season
from fieldtally.studies.setup import change_study, create_study
from fieldtally_core.registry import PROTOCOL_NAMES
from tests.desk import COORDINATOR, Desk, Zone
from tests.survey import PLAN, REGISTER, count


def named(data_folder, name, pattern="", closed=False, **settings):
    zone = Zone(data_folder, **settings)
    if pattern:
        zone.visit(pattern)
    change_study(data_folder, COORDINATOR, zone.id, {"name": name, "closed": closed})
    return zone


def state_of(data_folder, study_id):
    with data_folder.states.reading(study_id) as state:
        return state


def test_copy_has_the_plan_and_register_fresh_draws_and_no_records(data_folder):
    days = {"opens_on": "2024-02-29", "closes_on": "2024-07-31"}
    zone = named(data_folder, "North 2024", "AAAAA", closed=True, alpha=0.1, **days)

    copy = state_of(data_folder, copy_study(data_folder, COORDINATOR, zone.id, {}))

    old, new = zone.state.study, copy.study
    assert (new.name, new.closed, copy.ledger.records) == ("North 2025", False, {})
    assert list(new.register) == list(old.register)
    assert [draw["herd"] for draw in copy.protocol.kit(new)["draws"]] != zone.herds
    moved = {"zone": "North", "year": 2025, "opens_on": "2025-02-28", "closes_on": "2025-07-31"}
    assert new.settings | {"seed": 1} == old.settings | moved


@pytest.mark.parametrize(
    ("name", "next_name", "zone", "year"),
    [
        ("Zone 4, 2025", "Zone 4, 2026", "Zone 4", 2026),
        ("2025-2026 Séno", "2026-2027 Séno", "Séno", 2026),
        ("Morbihan (2019/20)", "Morbihan (2020/21)", "Morbihan", 2020),
        ("nord_2025", "nord_2026", "nord", 2026),
        ("Zone 22025", "Zone 22025 2027", "Zone 22025", 2027),
    ],
)
def test_next_seasons_name_zone_and_year(data_folder, name, next_name, zone, year):
    proposed = next_season(data_folder, named(data_folder, name, "A").id)
    settings = proposed["settings"]
    assert (proposed["name"], settings["zone"], settings["year"]) == (next_name, zone, year)


@pytest.mark.parametrize("protocol", PROTOCOL_NAMES)
def test_every_protocol_is_copied_from_its_page(data_folder, desk, protocol):
    register = {"herds": REGISTER[:30], "sentinel": [{"herd": "007"}], "cages": [{"site": "M"}]}
    settings = PLAN if protocol == "herds" else {}
    original = create_study(
        data_folder, COORDINATOR, "East 2025", protocol, settings, register.get(protocol, [])
    )
    assert "East 2026" in desk.submit(f"/studies/{original}/copy")
    old, new = (state_of(data_folder, one).study for one in data_folder.store.log.studies())
    assert list(new.register) == list(old.register)
    assert new.settings["seed"] != old.settings["seed"]
    assert all(new.settings[name] == old.settings[name] for name in old.settings.keys() - {"seed"})


def test_copy_has_the_studys_own_fields_and_the_farm_details_not_erased(data_folder, desk):
    register = [{"herd": herd, "phone": f"06 {herd}"} for herd in ("01", "02")]
    own = [{"name": "breed", "label": "Breed", "type": "text", "kind": "herd_count"}]
    settings = PLAN | {"extra_fields": own}
    original = create_study(data_folder, COORDINATOR, "East 2025", "herds", settings, register)
    erase(data_folder, COORDINATOR, original, register=["01"])

    desk.submit(f"/studies/{original}/copy")

    old, new = (state_of(data_folder, one).study for one in data_folder.store.log.studies())
    assert [row.get("phone") for row in new.register] == [None, "06 02"]
    assert new.settings["extra_fields"] == old.settings["extra_fields"] != []


def test_copy_takes_changes_and_goes_to_those_who_had_the_original(data_folder, desk, zone):
    for name, studies in {"Reader": [zone.id], "Stranger": []}.items():
        accounts.add_account(data_folder, name, "seven brown cows", "viewer", studies)
    headers = {"Authorization": f"Bearer {accounts.new_api_token(data_folder)}"}
    changes = {"settings": {"max_herds": 20}, "register": REGISTER[:50]}

    made = desk.client.post(f"/api/v1{zone.path}/copies", json=changes, headers=headers).json["id"]

    study = state_of(data_folder, made).study
    assert (study.settings["max_herds"], study.settings["min_herds"]) == (20, 5)
    assert len(study.register) == 50
    assert data_folder.store.accounts.named("Reader").studies == {zone.id, made}
    assert data_folder.store.accounts.named("Stranger").studies == set()


def test_table_gives_each_zone_and_year_and_withholds_what_is_not_known(data_folder, desk):
    named(data_folder, "Zone 10 2025", "A", closed=True)
    named(data_folder, "Zone 2 2026", "AA", threshold=0.3)
    named(data_folder, "Zone 2 2027", "PPPP")
    named(data_folder, "Pilot", "A" * 12, closed=True, zone="Zone 2", year=2025, threshold=0.3)

    rows = list(csv.DictReader(io.StringIO(desk.get("/programme.csv").data.decode("utf-8-sig"))))

    shown = ("zone", "year", "verdict", "herds_visited", "reason")
    assert [[row[name] for name in shown] for row in rows] == [
        ["Zone 2", "2025", "below", "12", ""],
        ["Zone 2", "2026", "", "2", "not_stopped"],
        ["Zone 2", "2027", "above", "4", "not_stopped"],
        ["Zone 10", "2025", "", "1", "not_stopped"],
    ]
    # With no infested herd in 12, the bound is the p at which (1 - p)^12 is 5%.
    assert float(rows[0]["upper"]) == pytest.approx(1 - 0.05 ** (1 / 12))
    assert [rows[1][name] for name in ("estimate", "lower", "upper")] == ["", "", ""]
    assert "2027 Above the threshold (plan not finished) —" in desk.read("/programme")
    assert "Zone 10 2025 Closed with no verdict" in desk.read("/programme")
    french = Desk(data_folder, "viewer", "fr")
    assert "Sous le seuil" in french.get("/programme/report").text
    assert french.get("/programme/plots/programme.png").data.startswith(b"\x89PNG")


def test_log_is_read_again_only_when_it_has_grown(data_folder, monkeypatch):
    past, running = named(data_folder, "A 2025", "PPAAA", True), named(data_folder, "A 2026", "A")
    first, read, reading = programme.outcomes(data_folder, COORDINATOR), [], StudyStates.reading
    monkeypatch.setattr(
        StudyStates, "reading", lambda *given: read.append(given[1]) or reading(*given)
    )
    assert (programme.outcomes(data_folder, COORDINATOR), read) == (first, [])

    with closing(DataFolder(data_folder.path)) as restarted:
        assert (programme.outcomes(restarted, COORDINATOR), read) == (first, [])

    running.send(count(running.herds[1]))
    change_study(data_folder, COORDINATOR, past.id, {"settings": {"zone": "B"}})
    rows = programme.outcomes(data_folder, COORDINATOR)
    assert [(row["zone"], row["herds_visited"]) for row in rows] == [("A", 2), ("B", 5)]
