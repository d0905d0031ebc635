import pytest

from fieldtally.client import ApiError, Client
from tests.survey import Survey


def join(survey, name, *tokens):
    body = {"code": survey.coordinator.invite(survey.id), "name": name, "tokens": tokens}
    return Client(survey.server.url, survey.coordinator.request("POST", "/enrol", body)["token"])


def teams(survey):
    return [(one["name"], one["areas"]) for one in survey.get("/tablets")["tablets"]]


def ids(survey):
    return [one["id"] for one in survey.get("/tablets")["tablets"]]


@pytest.fixture
def area(survey):
    village = survey.get()["kit"]["draws"][0]["village"]
    survey.change(assignments={ids(survey)[0]: [village]})
    return village


def test_only_its_own_token_for_the_study_keeps_a_tablet_its_team(survey, area):
    elsewhere = Survey(survey.server).tablet.token
    join(survey, "Team A (north)", elsewhere, survey.tablet.token)
    assert teams(survey) == [("Team A (north)", [area])]
    join(survey, "Team A (north)", elsewhere, survey.tablet.token[:-1], "é")
    assert teams(survey) == [("Team A (north)", [area]), ("Team A (north)", [])]


def test_revoked_tablet_invited_again_keeps_its_team_but_not_its_token(survey, area):
    [old] = ids(survey)
    survey.coordinator.request("DELETE", f"{survey.path}/tablets/{old}")
    info = join(survey, "Team A", survey.tablet.token).request("GET", survey.path)
    assert (info["areas"], info["replaces"]) == ([area], [old])
    assert survey.post(json={"cursor": None, "records": []}).status_code == 401


def test_team_passes_down_a_line_of_tablets_and_back(survey, area):
    tablets = [survey.tablet, survey.enrol("Spare"), survey.enrol("New")]
    known = ids(survey)

    def take_over(new, old):
        route = f"{survey.path}/tablets/{known[new]}/takeover"
        survey.coordinator.request("POST", route, {"replaces": known[old]})
        infos = [tablet.request("GET", survey.path) for tablet in tablets]
        return [(info["areas"], sorted(map(known.index, info["replaces"]))) for info in infos]

    take_over(1, 0)
    assert take_over(2, 1) == [([], []), ([], []), ([area], [0, 1])]
    assert take_over(0, 2) == [([area], [1, 2]), ([], []), ([], [])]
    with pytest.raises(ApiError, match="another tablet"):
        take_over(0, 0)


def test_team_is_taken_over_from_the_tablets_page(zone, desk):
    for tablet_id, name in [("a", "Team A"), ("b", "Spare")]:
        zone.data_folder.store.tablets.add(tablet_id, zone.id, name)
    said = desk.submit(f"{zone.path}/tablets", {"replaces": "a"}, "/b/takeover")
    assert "Team A Replaced by Spare" in said
    assert zone.state.study.successors == {"a": "b"}
