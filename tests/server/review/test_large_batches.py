"""Work that once grew with the square of a batch."""

from itertools import count as ticks

import pytest

from fieldtally.access.accounts import new_api_token
from fieldtally.review import queue
from fieldtally.review.actions import review
from fieldtally.review.flags import flags_by_record
from fieldtally_core.herds.rule.tally import HerdTally
from fieldtally_core.records.ledger import Ledger
from tests.desk import COORDINATOR
from tests.server.transfer.studies import PLAN, Study, count, record


@pytest.fixture
def study(data_folder):
    register = [{"herd": f"H{n}", "village": "Séno"} for n in range(400)]
    study = Study(data_folder, "herds", PLAN | {"replacement": False}, register)
    with data_folder.states.reading(study.id) as state:
        study.herds = state.study.design["draws"]
    return study


def test_the_exclusion_that_stops_a_survey_is_found_in_a_few_trials(study, monkeypatch):
    study.send(*(count(herd, 1) for herd in study.herds[1:4]))
    undrawn = study.herds[20:147]
    batch = [
        record("herd_exclusion", {"herd": herd, "reason": "Sold"})
        for herd in [*undrawn[:5], study.herds[0], *undrawn[5:]]
    ]
    trials, decide = ticks(), HerdTally.decide
    monkeypatch.setattr(HerdTally, "decide", lambda tally: (next(trials), decide(tally))[1])
    study.send(*batch)
    assert next(trials) <= 10
    with study.data_folder.states.reading(study.id) as state:
        assert [(t.cause, t.decision["status"]) for t in state.turns] == [(batch[5]["id"], "stop")]
        assert state.tally.decide() == state.decision


@pytest.mark.parametrize("one_differs", [False, True])
def test_the_deadline_holds_within_one_records_rivals(study, monkeypatch, one_differs):
    first, second, third = study.herds[:3]
    original = count(first, 0)
    times = (f"2026-06-15T09:{minute:02}:00Z" for minute in range(60))
    edits = [count(first, 0, supersedes=original["id"]) | {"recorded_at": at} for at in times]
    if one_differs:
        min(edits, key=lambda edit: edit["id"])["data"]["animals_infested"] = 1
    study.send(original, *edits, count(second, 1), count(third, 0))
    clock, weighings, weigh = ticks(), ticks(), Ledger._weigh
    monkeypatch.setattr(Ledger, "_weigh", lambda *given: (next(weighings), weigh(*given)))
    monkeypatch.setattr(queue.time, "thread_time", lambda: next(clock))
    with study.data_folder.states.reading(study.id) as state:
        cases = queue.weighed(state, queue.open_cases(state, flags_by_record(state)), seconds=6)
    (conflict,) = (case for case in cases if case.cause == "conflict")
    assert next(clock) < 10
    assert next(weighings) < 10
    assert (conflict.decisive, conflict.outcomes is None) == (one_differs, not one_differs)


def test_paging_through_the_records_flags_them_once_and_off_the_state_that_syncs_use(
    desk, zone, monkeypatch
):
    zone.visit("AAA")
    flagged, flags = [], HerdTally.flags
    monkeypatch.setattr(HerdTally, "flags", lambda tally: (flagged.append(tally), flags(tally))[1])
    headers = {"Authorization": f"Bearer {new_api_token(zone.data_folder)}"}
    after = 0
    for _ in range(3):
        page = desk.client.get(f"/api/v1{zone.path}/records?limit=1&after={after}", headers=headers)
        after = page.json["records"][0]["position"]
    assert [tally is zone.state.tally for tally in flagged] == [False]


@pytest.mark.parametrize("action", ["approve", "reject"])
def test_edits_of_a_reviewed_record_are_weighed_without_going_through_them_all_for_each(
    zone, monkeypatch, action
):
    original = zone.visit("AAAPP")[-1]
    review(zone.data_folder, COORDINATOR, zone.id, action, "Seen", {original["id"]: 2**40})
    herd, link = original["data"]["herd"], {"supersedes": original["id"]}
    times = (f"2026-06-15T09:{n // 60:02}:{n % 60:02}Z" for n in range(200))
    zone.send(*(count(herd, 1, **link) | {"recorded_at": at} for at in times))
    looks, eligible = ticks(), Ledger._eligible
    monkeypatch.setattr(Ledger, "_eligible", lambda *given: (next(looks), eligible(*given))[1])
    state = zone.state
    cases = queue.weighed(state, queue.open_cases(state, flags_by_record(state)), seconds=60)
    assert {case.decisive for case in cases} == {action == "reject"}
    assert next(looks) < 10 * 200
