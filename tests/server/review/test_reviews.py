import pytest

from fieldtally.base.actors import COMMAND_LINE
from fieldtally.client import ApiError
from fieldtally.review.actions import review
from fieldtally.studies.results import listing
from fieldtally.studies.setup import create_study
from fieldtally.sync.intake import receive
from tests.survey import PLAN, REGISTER, Survey, count


def test_rejection_changes_the_decision_reaches_the_tablet_and_can_be_undone(survey):
    counts = survey.counts("PPAAA")
    survey.send(*counts)
    survey.review("reject", counts[1])
    news = survey.send()
    assert news.decision["needed"] == [2]
    assert [(c["type"], c["record"], c["action"], c["reason"]) for c in news.changes] == [
        ("review", counts[1]["id"], "reject", "Checked with the owner")
    ]
    survey.review("clear", counts[1])
    assert survey.send().decision["status"] == "stop"


def test_review_of_a_record_that_changed_meanwhile_is_refused(survey):
    record = count(survey.herds[0])
    survey.send(record)
    seen = survey.stored()[record["id"]]["version"]
    survey.review("approve", record, seen)
    with pytest.raises(ApiError, match="409 record_changed"):
        survey.review("reject", record, seen)
    seen = survey.stored()[record["id"]]["version"]
    survey.send(count(survey.herds[0], 1, supersedes=record["id"]))
    with pytest.raises(ApiError, match="409 record_changed"):
        survey.review("reject", record, seen)


def test_study_can_count_approved_records_only(shared_server):
    survey = Survey(shared_server, approved_only=True)
    first, second = survey.counts("AA")
    assert survey.send(first, second).decision["n"] == 0
    survey.review("approve", first)
    assert survey.send().decision["n"] == 1
    survey.change(settings={"approved_only": False})
    assert survey.send().decision["n"] == 2


def test_history_names_the_record_that_turned_the_decision(data_folder):
    study = create_study(data_folder, COMMAND_LINE, "Zone", "herds", PLAN | {"seed": 1}, REGISTER)
    herds = [draw["herd"] for draw in listing(data_folder, study, "draws")["draws"]]
    counts = [count(herd, 1) for herd in herds[:8]]
    receive(data_folder, COMMAND_LINE, study, counts)
    review(data_folder, COMMAND_LINE, study, "reject", "Wrong farm", {counts[2]["id"]: 99})
    with data_folder.states.reading(study) as state:
        turns = [(turn.decision["status"], turn.cause) for turn in state.turns]
    assert turns == [("stop", counts[4]["id"]), ("continue", counts[2]["id"])]
