"""A team's place in a study, as tablets are replaced and the study closes and reopens."""

from playwright.sync_api import expect

from tests.browser.herd_survey import count, herd_count
from tests.browser.network import Answer


def test_team_survives_a_newer_invite_and_passes_to_a_new_tablet(
    tablet, new_tablet, survey, network
):
    first = survey.tablets()["Team A"]["id"]
    survey.call("PATCH", "", {"assignments": {first: ["Séno"]}})
    count(tablet, survey.herds[0])
    tablet.wait_until_synced()
    tablet.enrol(survey.invite())
    [again] = survey.call("GET", "/tablets").json()["tablets"]
    assert (again["id"], again["name"], again["areas"]) == (first, "Team A", ["Séno"])

    [record] = survey.records()
    survey.review(record["id"], "query", "Calves too?")
    spare = new_tablet(network.url).enrol(survey.invite(), "Spare")
    survey.call("POST", f"/tablets/{survey.tablets()['Spare']['id']}/takeover", {"replaces": first})
    assert survey.tablets()["Spare"]["areas"] == ["Séno"]
    spare.sync()
    spare.sees("1 record needs your attention")
    spare.open_record(survey.herds[0])
    spare.sees("Calves too?")
    spare.tap("Answer")
    spare.fill({"Your answer": "Yes, all six"})
    spare.save()
    spare.home()
    spare.wait_until_synced()
    expect(spare.page.locator("main")).not_to_contain_text("attention")
    assert "Yes, all six" in [entry["record"]["note"] for entry in survey.log().values()]


def test_late_records_go_in_by_themselves_when_the_study_reopens(tablet, survey, network):
    network.cut()
    for herd in survey.herds[:3]:
        count(tablet, herd)
    survey.call("PATCH", "", {"closed": True})
    network.mend()
    tablet.sync()
    tablet.sees("3 records need your attention")
    expect(tablet.decision).to_contain_text("CLOSED")
    expect(tablet.decision).not_to_contain_text("CONTINUE")

    survey.call("PATCH", "", {"closed": False})
    assert [entry["author"] for entry in survey.log().values()] == ["Team A"] * 3
    tablet.sync()
    expect(tablet.decision).to_contain_text("CONTINUE")
    expect(tablet.page.locator("main")).not_to_contain_text("attention")


def test_records_set_aside_are_sent_again_in_one_action(tablet, survey, network):
    network.on_sync(lambda request: Answer(413) if request.records else request.forward())
    for herd in survey.herds[:2]:
        count(tablet, herd)
    tablet.sees("2 records need your attention")
    network.mend()
    tablet.tap("See")
    tablet.tap("Send the 2 refused records again")
    expect(tablet.page.get_by_role("button", name="refused records again")).to_have_count(0)
    tablet.home()
    tablet.wait_until_synced()
    assert survey.counted() == sorted(survey.herds[:2])


def test_list_of_records_comes_back_as_it_was_left(new_tablet, network, survey):
    old = survey.server.client.enrol(survey.invite(), "Old")
    notes = [f"Visite Se\u0301no {number}" for number in range(60)] + ["Elsewhere"]
    old.sync(survey.id, [herd_count(survey.herds[0], note=note) for note in notes])
    tablet = new_tablet(network.url).enrol(survey.invite(), "New")
    ids = {name: one["id"] for name, one in survey.tablets().items()}
    survey.call("POST", f"/tablets/{ids['New']}/takeover", {"replaces": ids["Old"]})
    tablet.sync()
    tablet.tap("Records")
    tablet.fill({"Search": "VISITE SÉNO"})
    tablet.tap("Show more (40 left)")
    rows = tablet.page.locator(".row")
    rows.nth(45).scroll_into_view_if_needed()
    place = rows.nth(45).bounding_box()
    for leave in (lambda: tablet.tap("Back"), tablet.page.go_back):
        tablet.wait_until_uncovered()  # Or Playwright would scroll to get round it.
        rows.nth(45).click()
        tablet.sees("Visite Se\u0301no 14")
        leave()
        expect(rows).to_have_count(60)
        expect(tablet.field("Search")).to_have_value("VISITE SÉNO")
        assert rows.nth(45).bounding_box() == place
