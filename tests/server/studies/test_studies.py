import pytest

from fieldtally.client import ApiError
from tests.survey import PLAN, REGISTER, Survey, count


def test_draws_come_from_the_register_and_follow_the_seed(survey, shared_server):
    draws = survey.tablet.draws(survey.id)
    assert [draw["position"] for draw in draws] == list(range(1, 13))
    assert {draw["herd"] for draw in draws} <= {row["herd"] for row in REGISTER}
    assert Survey(shared_server).herds == survey.herds != Survey(shared_server, seed=2).herds


@pytest.mark.parametrize(
    ("settings", "register", "cause"),
    [
        ({"min_herds": 13}, REGISTER, "settings.m"),
        ({"threshold": 2}, REGISTER, "settings.threshold"),
        ({"sensitivity": 0.4, "specificity": 0.5}, REGISTER, "settings.s"),
        ({"max_herds": 10**9}, REGISTER, "settings.max_herds"),
        ({"stop_after": 2}, REGISTER, "settings.stop_after"),
        ({}, [], "register"),
        ({}, [{"herd": "A"}, {"herd": 7}], "register.1.herd"),
    ],
)
def test_impossible_study_is_refused_with_the_reason(shared_server, settings, register, cause):
    with pytest.raises(ApiError, match=cause) as refusal:
        shared_server.client.create_study("Zone", "herds", PLAN | settings, register)
    assert refusal.value.status == 422


def test_first_record_locks_the_plan_but_not_the_name(survey):
    assert survey.change(settings={"stop_at": 3})["settings"]["stop_at"] == 3
    survey.send(count("A"))
    for change in ({"settings": {"stop_at": 2}}, {"register": REGISTER[1:]}):
        with pytest.raises(ApiError, match="409 plan_locked"):
            survey.change(**change)
    survey.change(name="Zone Séno", closed=True)
    listed = survey.coordinator.request("GET", "/studies")["studies"]
    assert {"id": survey.id, "name": "Zone Séno", "protocol": "herds", "closed": True} in listed


def test_replaced_register_is_drawn_from_and_giving_it_again_changes_nothing(survey):
    register = [{"herd": "007", "village": "Séno"}]
    revision = survey.change(register=register)["revision"]
    assert survey.tablet.draws(survey.id)[-1] == {"position": 12, **register[0]}
    survey.send(count("007"))
    assert survey.change(register=register)["revision"] == revision


def test_tablet_hears_of_the_villages_assigned_to_it(survey):
    before = survey.post(json={"records": []}).json()["revision"]
    tablet_id = survey.get("/tablets")["tablets"][0]["id"]
    with pytest.raises(ApiError, match="no_such_area"):
        survey.change(assignments={tablet_id: ["Nowhere"]})
    survey.change(assignments={tablet_id: ["Village 1"]})
    assert survey.post(json={"records": []}).json()["revision"] != before
    assert survey.tablet.request("GET", survey.path)["areas"] == ["Village 1"]
