"""The app's screens and forms, with a server that behaves."""

import re

from playwright.sync_api import expect

from tests.browser.accessibility import serious_findings
from tests.browser.herd_survey import HerdSurvey, count, herd_count, listed, start_count


def test_typed_code_joins_a_second_study_and_each_keeps_its_own_records(
    tablet, survey, shared_server
):
    other = HerdSurvey(shared_server, "Second zone", seed=2)
    count(tablet, survey.herds[0])
    tablet.tap("Studies")
    tablet.tap("Join another study")
    tablet.fill({"Code": "WRONG-CODE"})
    tablet.tap("Join")
    expect(tablet.page.get_by_role("alert")).to_contain_text("code")
    tablet.fill({"Code": f" {other.invite().lower()} "})
    tablet.tap("Join")
    expect(tablet.page.locator("h1")).to_have_text("Second zone")
    count(tablet, other.herds[0])
    tablet.wait_until_synced()

    tablet.tap("Studies")
    tablet.page.get_by_role("link", name="Simulated zone").click()
    tablet.wait_until_synced()
    assert (survey.counted(), other.counted()) == (survey.herds[:1], other.herds[:1])


def test_invite_link_opened_again_leads_home_without_enrolling_twice(new_tablet, network, survey):
    code = survey.invite()
    tablet = new_tablet(network.url).enrol(code)
    tablet.open(f"enrol/{code}")
    tablet.page.reload()
    tablet.wait_until_synced()
    assert len(survey.tablets()) == 1


def test_form_refuses_impossible_counts_offline_in_either_language(tablet, survey):
    tablet.go_offline()
    start_count(tablet, survey.herds[0], examined="", infested=4)
    tablet.tap("Save")
    expect(tablet.page.get_by_role("alert")).to_have_text("This is required.")
    tablet.fill({"Animals examined": "3,5"})
    expect(tablet.page.get_by_role("alert")).to_have_text("This must be a whole number.")
    tablet.fill({"Animals examined": 3})
    tablet.sees("More animals are infested than were examined.")
    tablet.page.locator("header button").click()
    expect(tablet.page.get_by_role("alert")).to_contain_text("animaux")
    tablet.tap("Un de plus\u00a0: Animaux examinés")
    tablet.save()
    tablet.page.reload()
    tablet.sees("1 fiche en attente")


def test_record_carries_its_position_and_the_remembered_observer(new_tablet, network, survey):
    position = {"latitude": 48.5, "longitude": -2.75, "accuracy": 12}
    tablet = new_tablet(network.url, geolocation=position, permissions=["geolocation"])
    tablet.enrol(survey.invite())
    start_count(tablet, survey.herds[0])
    tablet.fill({"Observer": "Team B"})
    tablet.page.get_by_label("Add the GPS position").check()
    tablet.sees("to within 12 m")
    tablet.save()
    start_count(tablet, survey.herds[1])
    tablet.sees("to within 12 m")
    tablet.save()
    tablet.wait_until_synced()
    kept = [(record["observer"], record["location"]) for record in survey.records()]
    assert kept == [("Team B", {"latitude": 48.5, "longitude": -2.75, "accuracy_m": 12})] * 2


def test_record_can_be_corrected_and_then_withdrawn(tablet, survey):
    count(tablet, survey.herds[0], examined=30)
    tablet.open_record(survey.herds[0])
    tablet.tap("Correct")
    tablet.fill({"Animals examined": 31})
    tablet.save()
    expect(tablet.page.locator(".badge")).to_have_text("Accepted")
    assert survey.values("animals_examined") == [31]

    tablet.tap("Withdraw this record")
    tablet.fill({"Why should it not count?": "Wrong farm"})
    tablet.save()
    expect(tablet.page.locator(".badge")).to_have_text("Withdrawn")
    tablet.home()
    tablet.wait_until_synced()
    assert survey.records() == []
    assert survey.herds[0] in listed(tablet)


def test_query_reaches_the_tablet_and_its_answer_the_server(tablet, survey):
    count(tablet, survey.herds[0], examined=900)
    tablet.wait_until_synced()
    record = survey.records()[0]["id"]
    survey.review(record, "query", "Really <b>900</b>?")
    tablet.sync()
    tablet.sees("1 record needs your attention")
    tablet.tap("See")
    tablet.page.locator(".row").click()
    tablet.sees("Really <b>900</b>?")
    tablet.tap("Answer")
    tablet.fill({"Your answer": "Yes, a feedlot"})
    tablet.save()
    tablet.home()
    tablet.wait_until_synced()

    expect(tablet.page.locator("main")).not_to_contain_text("attention")
    answer = list(survey.log().values())[-1]["record"]
    assert (answer["kind"], answer["data"]) == ("answer", {"record": record})
    assert answer["note"] == "Yes, a feedlot"


def test_closed_study_can_be_removed_once_nothing_waits(tablet, survey, network):
    start_count(tablet, survey.herds[0])
    survey.call("PATCH", "", {"closed": True})
    tablet.page.evaluate("dispatchEvent(new Event('online'))")
    tablet.sees("The study is closed")
    network.cut()
    tablet.save()
    tablet.tap("Studies")
    tablet.sees("1 record waiting")
    remove = tablet.page.get_by_role("button", name="Remove")
    expect(remove).to_have_count(0)
    network.mend()
    tablet.page.on("dialog", lambda dialog: dialog.accept())
    remove.click()
    tablet.sees("Join a study")
    tablet.page.reload()
    tablet.sees("Join a study")


def test_app_is_installable(mortal_browser, shared_server):
    page = mortal_browser.start().new_page()
    page.goto(f"{shared_server.url}/app/")
    page.wait_for_function("() => navigator.serviceWorker.controller")
    report = page.context.new_cdp_session(page).send("Page.getInstallabilityErrors")
    assert report["installabilityErrors"] == []


def test_every_screen_fits_a_phone_and_has_no_serious_accessibility_finding(
    new_tablet, network, survey
):
    tablet = new_tablet(network.url, locale="fr-FR").open()

    def check(landmark):
        tablet.page.locator(landmark).first.wait_for()
        assert serious_findings(tablet.page) == {}
        assert tablet.page.evaluate("() => document.documentElement.scrollWidth") == 360

    check(".welcome")
    tablet.enrol(survey.invite())
    network.cut()
    tablet.page.get_by_role("link", name=survey.herds[0]).click()
    tablet.tap("Enregistrer")
    check(".message")
    tablet.page.get_by_role("link", name="pas pu examiner").click()
    tablet.page.get_by_label("Éleveur absent").check()
    check(".choices")
    tablet.save()
    tablet.tap("Villages")
    check(".chips")
    for tab, landmark in [("Transfert", ".card"), ("Études", ".row"), ("Fiches", ".chips")]:
        tablet.tap(tab)
        check(landmark)
    tablet.page.locator(".row").click()
    check(".facts")

    survey.send(*[herd_count(herd, infested=1) for herd in survey.herds[:12]])
    network.mend()
    tablet.home()
    tablet.sync()
    check(".result")
    expect(tablet.page.locator(".result")).to_contain_text(re.compile("100,0\\s%"))
