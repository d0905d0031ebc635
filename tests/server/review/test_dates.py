from uuid import uuid4

import pytest

from fieldtally.client import new_record
from fieldtally.review import edits
from fieldtally.review.flags import flags_by_record
from fieldtally.studies.setup import change_study, create_study
from fieldtally.sync.intake import receive
from fieldtally.transfer.imports import import_file
from tests.desk import COORDINATOR, TEAM_A
from tests.survey import PLAN, REGISTER, count

WRITTEN = "2026-06-15T09:12:00+02:00"
COUNT = {"herd": "00000001", "animals_examined": 9, "animals_infested": 0}
SERIES = {"site": "T", "series": "1", "cages": 5, "nymphs_per_cage": 30}
STUDIES = {
    "herds": (PLAN, REGISTER[:50], "herd_count", COUNT),
    "sentinel": ({}, REGISTER[:50], "herd_count", COUNT),
    "traps": ({}, [], "capture", {"tag": "481516"}),
    "cages": ({}, [{"site": "T"}], "cage_series", SERIES),
}


def doubts(data_folder, study_id):
    with data_folder.states.reading(study_id) as state:
        return sorted(
            (state.ledger.records[record_id].observed_on, problem.code)
            for record_id, problems in flags_by_record(state).items()
            for problem in problems
            if problem.code in ("far_from_entry", "before_opening", "after_closing")
        )


@pytest.mark.parametrize("protocol", STUDIES)
def test_date_far_from_its_entry_or_outside_the_fieldwork_is_flagged(data_folder, protocol):
    settings, register, kind, data = STUDIES[protocol]
    study = create_study(data_folder, COORDINATOR, "Simulated", protocol, settings, register)
    days = ["2016-06-15", "2025-11-15", "2026-06-05", "2026-06-10", "2026-06-15"]
    records = [new_record(kind, data, day, recorded_at=WRITTEN) for day in days]
    assert {one.status for one in receive(data_folder, TEAM_A, study, records)} == {"accepted"}
    assert doubts(data_folder, study) == [(day, "far_from_entry") for day in days[:2]]

    period = {"opens_on": "2026-06-10", "closes_on": "2026-06-14"}
    change_study(data_folder, COORDINATOR, study, {"settings": period})
    early = [(day, "before_opening") for day in days[:3]]
    assert doubts(data_folder, study) == [*early, ("2026-06-15", "after_closing")]


def test_late_correction_and_import_of_past_years_are_not_doubted(data_folder, zone):
    first = zone.send(
        count(zone.herds[0], observed_on="2026-01-15", recorded_at="2026-01-15T09:00:00Z")
    )
    zone.send(count(zone.herds[0], 1, observed_on="2026-01-15", supersedes=first["id"]))
    table = f"observed_on,herd,animals_examined,animals_infested\n2019-05-02,{zone.herds[1]},9,0\n"
    import_file(data_folder, COORDINATOR, zone.id, table.encode())
    assert len(zone.state.ledger.counting) == 2
    assert doubts(data_folder, zone.id) == []

    typed = edits.new_record("herd_count", "2016-06-15", COUNT)
    edits.enter(data_folder, COORDINATOR, zone.id, typed)
    assert doubts(data_folder, zone.id) == [("2016-06-15", "far_from_entry")]


def test_fieldwork_cannot_end_before_it_begins_and_its_days_can_be_cleared(desk, zone):
    page, days = f"{zone.path}/settings", ("settings.opens_on", "settings.closes_on")
    said = desk.submit(page, dict(zip(days, ["2026-06-15", "2026-06-01"], strict=True)), status=422)
    assert "The last day cannot come before the first" in said
    desk.submit(page, dict.fromkeys(days, "2026-06-15"))
    assert zone.state.study.settings["closes_on"] == "2026-06-15"
    desk.submit(page, dict.fromkeys(days, ""))
    assert zone.state.study.settings["closes_on"] is None


def test_imported_row_with_its_own_id_is_doubted_only_by_its_own_time_of_entry(data_folder, zone):
    table = "id,recorded_at,observed_on,herd,animals_examined,animals_infested\n"
    table += f"{uuid4()},,2019-05-02,{zone.herds[0]},9,0\n"
    table += f"{uuid4()},2026-05-03T09:00:00+00:00,2016-05-03,{zone.herds[1]},9,0\n"
    assert import_file(data_folder, COORDINATOR, zone.id, table.encode()).new == 2
    assert doubts(data_folder, zone.id) == [("2016-05-03", "far_from_entry")]
