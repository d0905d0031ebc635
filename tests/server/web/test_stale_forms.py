"""A page that was open while a colleague saved undoes nothing (field fault 43)."""

import pytest

from fieldtally.access import enrolment
from tests.desk import words


@pytest.fixture
def settings(zone):
    return f"{zone.path}/settings"


def test_changes_to_different_settings_are_both_kept(desk, zone, settings):
    mine = desk.form(settings)
    desk.submit(
        settings, {"name": "North", "settings.max_herds": "20", "settings.approved_only": "yes"}
    )
    assert mine({"settings.min_herds": "7"}).status_code == 200
    study = zone.state.study
    kept = [study.settings[name] for name in ("max_herds", "approved_only", "min_herds")]
    assert (study.name, kept) == ("North", [20, True, 7])


def test_change_to_the_same_setting_is_shown_and_saved_only_when_sent_again(desk, zone, settings):
    mine = desk.form(settings)
    desk.submit(settings, {"settings.max_herds": "20", "settings.stop_at": "3"})

    refused = mine({"settings.max_herds": "30", "name": "Mine"})

    assert (refused.status_code, "changed this to “20”" in words(refused)) == (409, True)
    assert (zone.state.study.name, zone.state.study.settings["max_herds"]) == ("Zone", 20)
    desk.form_in(refused, settings)()
    study = zone.state.study
    assert (study.name, study.settings["max_herds"], study.settings["stop_at"]) == ("Mine", 30, 3)


def test_colleagues_register_is_not_replaced_unseen(desk, zone, settings):
    mine = desk.form(settings)
    desk.submit(settings, {"rows": "herd,village\nTheirs,A"})
    assert "Someone replaced the register" in words(mine({"rows": "herd,village\nMine,B"}))
    assert mine({"name": "Renamed"}).status_code == 200
    assert [row["herd"] for row in zone.state.study.register] == ["Theirs"]


def test_villages_given_to_a_tablet_from_two_pages_are_all_kept(data_folder, desk, zone):
    code = enrolment.invite(data_folder, zone.id).code
    tablet = enrolment.enrol(data_folder, code, "Team A", "here")["tablet_id"]
    mine, theirs = (desk.form(f"{zone.path}/tablets", "/areas") for _ in range(2))
    theirs({"area": "Village 0"})
    mine({"area": "Village 1"})
    assert zone.state.study.assignments[tablet] == ["Village 0", "Village 1"]


def test_changes_to_one_of_the_studys_own_fields_are_both_kept(desk, zone):
    desk.submit(f"{zone.path}/fields", {"label": "Breed"})
    page = f"{zone.path}/fields?name=breed&kind=herd_count"
    mine, theirs, late = (desk.form(page) for _ in range(3))
    theirs({"label": "Main breed"})
    mine({"required": "yes"})
    assert "changed this to “Main breed”" in words(late({"label": "Race"}))
    [field] = zone.state.study.settings["extra_fields"]
    assert (field["label"], field["required"]) == ("Main breed", True)
