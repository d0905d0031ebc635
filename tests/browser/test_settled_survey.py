"""A survey that stops as soon as its verdict is certain, and a card that says what to do today."""

import re

import pytest
from playwright.sync_api import expect

from fieldtally.demo import ACCOUNT, PASSWORD
from tests.browser.accessibility import serious_findings
from tests.browser.desk import Coordinator
from tests.browser.herd_survey import HerdSurvey, count, herd_count, listed


def absent(herd):
    return herd_count(herd) | {
        "kind": "herd_unexamined",
        "data": {"herd": herd, "reason": "owner_absent"},
    }


def test_clean_zone_planned_on_the_pages_stops_offline_with_owners_still_absent(
    demo, new_page, new_tablet
):
    desk = Coordinator(new_page(), demo.url).open().sign_in(ACCOUNT, PASSWORD)
    desk.open("/new/herds")
    desk.sees("48% (36 to 60%)")
    desk.fill({"Name of the study": "Clean zone", "Prevalence threshold": "10%"})
    desk.choose_file(("herd\n" + "".join(f"0{2200000 + n}\n" for n in range(2000))).encode())
    desk.sees("2,000 rows read")
    expect(desk.field("Sensitivity of a count")).to_have_value("")
    desk.fill({"Sensitivity of a count": "48%"})
    desk.tap("Create the study")
    desk.sees("the verdict is not settled yet")
    study, api = desk.page.url.rpartition("/")[2], demo.client
    herds = [draw["herd"] for draw in api.draws(study)]

    # With 200 infested herds in 2,000, scipy's hypergeom and binom give four or fewer positive
    # counts among 200 a chance of 3.2%, and five or fewer 7.4%. So four may stay unknown, and
    # 185 herds is the most at which four or fewer have a chance above 5%.
    away, left = herds[10:14], herds[197:200]
    api.sync(study, [(absent if h in away else herd_count)(h) for h in herds[:197]])
    tablet = new_tablet(demo.url).enrol(api.invite(study), "Team A")
    tablet.go_offline()
    tablet.page.reload()
    for more, herd in zip((3, 2, 1), left, strict=True):
        expect(tablet.decision).to_contain_text(re.compile(f"CONTINUE{more} more herd"))
        count(tablet, herd)
    expect(tablet.decision).to_contain_text(re.compile("STOP.*This tablet's own answer"))
    result = tablet.page.locator(".result")
    expect(result).to_contain_text("The zone is below the 10% limit.")
    offline = result.inner_text()
    assert api.results(study)["decision"]["status"] == "continue"

    tablet.go_online()
    tablet.wait_until_synced()
    assert result.inner_text() == offline
    decision = api.results(study)["decision"]
    assert (decision["status"], decision["verdict"], decision["n"]) == ("stop", "below", 10)
    assert decision["upper"] == pytest.approx(185 / 2000)
    assert "between 0.0% and 9.25%" in offline
    finding = "the prevalence is below the threshold of 10%. It is at most 9.25%"
    desk.sees(finding)
    assert serious_findings(desk.page) == {}
    assert finding in desk.download("Download the report").decode()


def test_card_says_to_wait_when_a_herd_only_awaits_exclusion_and_when_closed(
    shared_server, new_tablet
):
    survey = HerdSurvey(shared_server, min_herds=12, max_herds=12)
    survey.send(*map(herd_count, survey.herds[1:]), absent(survey.herds[0]))
    tablet = new_tablet(shared_server.url).enrol(survey.invite())
    expect(tablet.decision).to_contain_text(re.compile("WAIT1 herd could not be examined"))
    expect(tablet.decision).not_to_contain_text("to visit")

    survey.call("PATCH", "", {"closed": True})
    tablet.sync()
    expect(tablet.decision).to_contain_text("CLOSED")
    assert listed(tablet) == []


@pytest.mark.parametrize(
    ("threshold", "sentence"),
    [(0.1, "No visit can bring a verdict"), (0.5, "The verdict is settled")],
)
def test_card_says_offline_when_visits_only_sharpen_the_estimate(
    shared_server, new_tablet, threshold, sentence
):
    # By scipy's beta, 0 to 2 infested in 12 have upper bounds of 22% to 44%, and lower bounds
    # under 4%. With 3, the upper is 53%; with 4, the lower is 12%.
    survey = HerdSurvey(shared_server, min_herds=12, max_herds=12, threshold=threshold)
    survey.send(*map(herd_count, survey.herds[:8]))
    tablet = new_tablet(shared_server.url).enrol(survey.invite())
    expect(tablet.decision).to_contain_text("At least 4 more herds to visit.")
    expect(tablet.decision).not_to_contain_text("sharpen")

    tablet.go_offline()
    for herd in survey.herds[8:10]:
        count(tablet, herd)
    expect(tablet.decision).to_contain_text(
        f"CONTINUEAt least 2 more herds to visit. {sentence}: visits now only sharpen the estimate."
    )
    assert listed(tablet) == sorted(survey.herds[10:])
