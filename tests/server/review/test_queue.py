"""The plan visits 5 to 12 herds, stops at 2 infested, and tests a threshold of 20%."""

import pytest

from fieldtally.base.errors import Conflict
from fieldtally.client import new_record
from fieldtally.review import edits
from fieldtally.review.actions import review
from fieldtally.review.cache import ReviewCache
from fieldtally.review.history import history_of
from fieldtally.review.queue import weighed
from fieldtally.review.search import Filters, search
from fieldtally.studies.setup import change_study
from fieldtally_core.records.problems import InputError
from tests.desk import COORDINATOR, TEAM_B, Zone
from tests.survey import count, withdrawal


def study_of(zone):
    with ReviewCache(zone.data_folder.store).reading(zone.id) as study:
        return study


def queue(zone):
    return [(case.cause, case.item.record.get("id")) for case in study_of(zone).queue]


def judge(zone, action, record):
    review(zone.data_folder, COORDINATOR, zone.id, action, "Why?", {record["id"]: 10**9})


def edit(zone, act, subject, *arguments):
    return act(zone.data_folder, COORDINATOR, zone.id, study_of(zone).item(subject), *arguments)


def huge(herd, infested=0):
    """Flagged for its size."""
    record = count(herd, infested)
    record["data"]["animals_examined"] = 9000
    return record


def outcomes(case):
    return {
        one.supposing: (one.decision["status"], one.decision.get("verdict"))
        for one in case.outcomes
    }


def test_records_that_would_change_the_decision_lead_the_queue(zone):
    harmless = zone.send(count(zone.undrawn))
    zone.visit("PA.AA")
    pivotal = zone.send(huge(zone.herds[2], infested=1))

    first, second = study_of(zone).queue

    assert (first.item.subject, second.item.subject) == (pivotal["id"], harmless["id"])
    assert outcomes(first) == {
        "review.if_rejected": ("continue", None),
        "herds.if_clean": ("continue", None),
    }
    assert (first.decisive, second.decisive, second.outcomes) == (True, False, ())


def test_a_change_of_verdict_outweighs_a_reopening(zone):
    # Of 5 herds, the exact 95% lower bound is 18.9% for 3 infested and 34.3% for 4.
    zone.visit("PPP..")
    zone.send(huge(zone.herds[3]))
    zone.send(count(zone.herds[4]))

    (case,) = study_of(zone).queue

    assert zone.state.decision["verdict"] == "inconclusive"
    assert [one.supposing for one in case.outcomes] == ["herds.if_infested", "review.if_rejected"]
    assert outcomes(case)["herds.if_infested"] == ("stop", "above")


@pytest.mark.parametrize("approved_only", [False, True])
def test_each_what_if_is_what_the_action_then_gives(data_folder, approved_only):
    zone = Zone(data_folder, approved_only=approved_only)
    zone.visit("PA.AA")
    for record_id in list(zone.state.ledger.records):
        judge(zone, "approve", {"id": record_id})
    record = zone.send(huge(zone.herds[2], infested=1))
    action, supposing = ("approve", "if_approved") if approved_only else ("reject", "if_rejected")
    (case,) = study_of(zone).queue
    foretold = next(one.decision for one in case.outcomes if one.supposing == f"review.{supposing}")
    assert foretold != zone.state.decision

    judge(zone, action, record)

    assert zone.state.decision == foretold
    assert queue(zone) == []


def test_weighing_leaves_the_decision_as_it_was(zone):
    zone.visit("PA.AA")
    zone.send(huge(zone.herds[2], infested=1))
    study = study_of(zone)
    assert study.queue[0].outcomes
    assert study.state.tally.decide() == zone.state.decision


def test_a_queue_that_outlasts_its_time_is_still_listed_whole(zone):
    zone.send(*(huge(herd) for herd in zone.herds[:4]))
    study = study_of(zone)
    assert [case.outcomes for case in weighed(study.state, study.cases, seconds=0)] == [None] * 4


def test_approval_takes_a_flagged_record_off_the_queue_until_it_is_undone(zone):
    record = zone.send(huge(zone.herds[0]))
    judge(zone, "approve", record)
    assert queue(zone) == []
    judge(zone, "clear", record)
    assert queue(zone) == [("flagged", record["id"])]


def test_a_refused_record_is_weighed_as_it_might_be_mended(zone):
    zone.visit("PA.AA")
    zone.send(count(zone.herds[2], infested=41))
    (case,) = study_of(zone).queue
    assert case.cause == "refused"
    assert outcomes(case)["herds.if_infested"][0] == "stop"
    assert outcomes(case)["herds.if_clean"][0] == "continue"


@pytest.mark.parametrize("sound_id", [True, False])
def test_mending_a_refused_record_counts_it_and_clears_the_queue(zone, sound_id):
    zone.send(count(zone.herds[0], infested=41) | ({} if sound_id else {"id": "7"}))
    (held,) = zone.state.held()

    mended = edit(zone, edits.correct, held.key, count(zone.herds[0], infested=4), "A slip")

    assert list(zone.state.ledger.counting) == [mended]
    assert queue(zone) == []


def test_a_refused_record_cannot_be_mended_twice(zone):
    zone.send(count(zone.herds[0], infested=41))
    seen = study_of(zone).queue[0].item
    edits.correct(zone.data_folder, COORDINATOR, zone.id, seen, count(zone.herds[0], 4), "A slip")
    with pytest.raises(Conflict):
        edits.correct(
            zone.data_folder, COORDINATOR, zone.id, seen, count(zone.herds[0], 1), "A slip"
        )


def test_a_record_sent_to_a_closed_study_can_be_accepted_once_it_reopens(zone):
    change_study(zone.data_folder, COORDINATOR, zone.id, {"closed": True})
    late = zone.send(count(zone.herds[0]))
    (case,) = study_of(zone).queue
    assert list(outcomes(case)) == ["review.if_accepted"]
    with pytest.raises(Conflict, match="Reopen it"):
        edit(zone, edits.accept, case.item.subject)

    change_study(zone.data_folder, COORDINATOR, zone.id, {"closed": False})
    edit(zone, edits.accept, case.item.subject)

    assert list(zone.state.ledger.counting) == [late["id"]]
    assert queue(zone) == []


def test_keeping_the_losing_version_rejects_the_whole_rival_line(zone):
    original = zone.visit("PAAAA")[2]
    step = zone.send(count(zone.herds[2], note="first", supersedes=original["id"]))
    winner = zone.send(count(zone.herds[2], note="second", supersedes=step["id"]))
    loser = zone.send(count(zone.herds[2], 1, supersedes=original["id"]), team=TEAM_B)
    (case,) = study_of(zone).queue
    assert (case.cause, case.item.subject) == ("conflict", winner["id"])
    assert outcomes(case)["review.if_kept"][0] == "stop"

    edit(zone, edits.keep, loser["id"], "Seen on the photograph")

    assert zone.state.ledger.rivals(original["id"]) == [loser["id"]]
    assert zone.state.decision == case.outcomes[0].decision
    assert queue(zone) == []


def test_a_query_waits_for_the_team_and_returns_with_its_answer(zone):
    record = zone.send(count(zone.herds[0]))
    judge(zone, "query", record)
    assert (queue(zone), study_of(zone).waiting) == ([("queried", record["id"])], 0)

    zone.send(new_record("answer", {"record": record["id"]}, note="Yes, 40."))
    (case,) = study_of(zone).queue
    assert (case.cause, case.question, case.answer.note) == ("answered", "Why?", "Yes, 40.")

    judge(zone, "query", record)
    assert queue(zone) == [("queried", record["id"])]


def test_a_correction_answers_a_query_and_approving_it_closes_the_matter(zone):
    record = zone.send(count(zone.herds[0]))
    judge(zone, "query", record)
    correction = zone.send(count(zone.herds[0], 2, supersedes=record["id"]))
    assert queue(zone) == [("answered", correction["id"])]
    judge(zone, "approve", correction)
    assert queue(zone) == []


def test_where_approval_is_needed_only_the_latest_version_waits(data_folder):
    zone = Zone(data_folder, approved_only=True)
    original = zone.send(count(zone.herds[0]))
    correction = zone.send(count(zone.herds[0], 1, supersedes=original["id"]))
    assert queue(zone) == [("unapproved", correction["id"])]

    own = edit(zone, edits.correct, correction["id"], count(zone.herds[0], 3), "By telephone")

    assert (list(zone.state.ledger.counting), queue(zone)) == ([own], [])


def test_a_correction_needs_a_reason_and_a_difference(zone):
    record = zone.send(count(zone.herds[0]))
    with pytest.raises(InputError, match="required"):
        edit(zone, edits.correct, record["id"], count(zone.herds[0], 1), " ")
    with pytest.raises(InputError, match="Nothing differs"):
        edit(zone, edits.correct, record["id"], count(zone.herds[0]), "None")
    assert len(zone.state.ledger.records) == 1


def test_history_follows_a_record_from_its_refusal_to_the_turn_that_it_caused(zone):
    zone.visit("PA.AA")
    refused = zone.send(count(zone.herds[2], infested=41))
    mended = zone.send(count(zone.herds[2], mends=refused["id"]))
    judge(zone, "query", mended)
    zone.send(new_record("answer", {"record": mended["id"]}, note="One had warbles"))
    edit(zone, edits.correct, mended["id"], count(zone.herds[2], 1), "As answered")

    events = [event.what for event in history_of(zone.state, mended["id"])]

    assert events == ["refused", "mended", "query", "answered", "corrected", "approve", "turned"]


def test_search_ignores_case_and_accents_and_filters_combine(zone):
    early = zone.send(count(zone.herds[0], note="Éleveur pressé", observed_on="2026-06-01"))
    late = zone.send(huge(zone.herds[1]), team=TEAM_B)
    gone = zone.send(withdrawal(early))
    study = study_of(zone)

    def found(**filters):
        return search(study, Filters(**filters))

    assert found() == [gone["id"], late["id"], early["id"]]
    assert found(words="PRESSE eleveur") == found(until="2026-06-01") == [early["id"]]
    assert found(words=zone.herds[1]) == found(author="b") == found(show="flagged") == [late["id"]]
    assert found(show="replaced") == [early["id"]]
    assert found(kind="herd_count", since="2026-06-02") == found(show="counts") == [late["id"]]
    assert found(author="b", show="rejected") == []
    assert study.item(early["id"]).state == "withdrawn"


def test_keeping_a_version_is_foretold_though_another_rival_has_its_values(zone):
    original = zone.visit("PAAAA")[2]
    step = zone.send(count(zone.herds[2], note="first", supersedes=original["id"]))
    zone.send(count(zone.herds[2], note="second", supersedes=step["id"]))
    twins = [count(zone.herds[2], 1, supersedes=original["id"]) for _ in range(2)]
    zone.send(*twins)
    (case,) = study_of(zone).queue
    assert outcomes(case)["review.if_kept"][0] == "stop"

    edit(zone, edits.keep, twins[0]["id"], "Seen on the photograph")

    assert [one.decision for one in case.outcomes] == [zone.state.decision]
