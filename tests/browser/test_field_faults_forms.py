"""Ways in which a form can save what nobody meant."""

import datetime

from playwright.sync_api import expect

from tests.browser.herd_survey import HerdSurvey, count, start_count

FARM = {"latitude": 48.7, "longitude": -3.1, "accuracy": 5}
OFFICE = {"latitude": 48.1, "longitude": -1.7, "accuracy": 5}


def test_typing_in_a_counter_replaces_it_wherever_it_was_tapped(tablet, survey):
    tablet.tap(survey.herds[0])
    tablet.fill({"Animals examined": 30})
    examined, infested = tablet.field("Animals examined"), tablet.field("Animals with warbles")
    for field, x, typed in [(infested, 8, "2"), (examined, 130, "41"), (examined, 8, "٤٥")]:
        field.click(position={"x": x, "y": 30})
        tablet.page.keyboard.type(typed)
        expect(field).to_have_value(typed)
    infested.fill("0")
    infested.press("Home")
    tablet.page.keyboard.type("12")
    tablet.save()
    tablet.wait_until_synced()
    assert (survey.values("animals_examined"), survey.values("animals_infested")) == ([45], [12])


def test_warning_out_of_view_shows_beside_save_and_leads_to_its_field(tablet):
    tablet.page.set_viewport_size({"width": 360, "height": 480})
    tablet.tap("Count another herd")
    tablet.fill({"Herd number": "99999999"})
    warning, repeated = tablet.page.locator(".message.warn"), tablet.page.locator(".repeat")
    expect(warning).to_be_in_viewport()
    expect(repeated).to_have_count(0)
    tablet.page.mouse.wheel(0, 2000)
    expect(repeated).to_have_text(f"Herd number — {warning.inner_text()}")
    expect(repeated).to_be_in_viewport(ratio=1)
    repeated.click()
    expect(warning).to_be_in_viewport(ratio=1)
    expect(repeated).to_have_count(0)


def test_second_tap_on_save_does_nothing_on_the_next_screen(tablet, survey):
    """The tabs lie where Save was."""
    start_count(tablet, survey.herds[0])
    page = tablet.page
    page.clock.install()
    page.clock.pause_at(datetime.datetime.now() + datetime.timedelta(seconds=30))
    save = page.locator(".save button").bounding_box()
    page.mouse.click(180, save["y"] + 30)
    while not tablet.decision.count():
        page.clock.run_for(25)
    page.clock.run_for(250)
    page.mouse.click(180, save["y"] + 30)
    assert page.evaluate("location.hash").endswith(f"{survey.id}/")
    page.clock.run_for(500)
    page.mouse.click(180, save["y"] + 30)
    assert page.evaluate("location.hash").endswith("/handover")


def test_draft_keeps_the_whole_form_and_shows_its_age(new_tablet, network, survey):
    tablet = new_tablet(network.url, permissions=["geolocation"], geolocation=FARM)
    tablet.travel_to("2026-05-15T12:00:00Z")
    tablet.enrol(survey.invite())
    for herd in survey.herds[:2]:
        start_count(tablet, herd, examined=17)
        tablet.fill({"Observer": "Awa"})
        tablet.page.get_by_label("Add the GPS position").check()
        tablet.sees("Found just now")
        tablet.tap("Back")

    tablet.page.context.set_geolocation(OFFICE)
    tablet.page.clock.set_system_time("2026-06-04T13:00:00Z")
    tablet.page.reload()
    tablet.sees("Begun 20 days ago")
    tablet.page.locator(".visits").get_by_role("link", name=survey.herds[0]).click()
    tablet.sees("This form was begun 20 days ago, and is dated 15 May 2026.")
    tablet.sees("Found 20 days ago")
    tablet.sees("This is 15 May 2026, not today.")
    tablet.save()

    tablet.page.on("dialog", lambda dialog: dialog.accept())
    tablet.page.locator(".visits").get_by_role("link", name=survey.herds[1]).click()
    tablet.tap("Start afresh")
    expect(tablet.field("Date")).to_have_value("2026-06-04")
    expect(tablet.field("Animals examined")).to_have_value("")
    tablet.home()
    tablet.wait_until_synced()
    [record] = survey.records()
    assert (record["observed_on"], record["observer"]) == ("2026-05-15", "Awa")
    assert record["location"]["latitude"] == FARM["latitude"]


def test_clocks_that_disagree_are_put_to_the_technician(new_tablet, network, survey):
    right = datetime.datetime.now(datetime.UTC).replace(hour=12) + datetime.timedelta(9)
    day = f"{right.day} {right:%b %Y}"
    tablet = new_tablet(network.url, timezone_id="UTC")
    tablet.page.clock.set_system_time(right)
    tablet.enrol(survey.invite())
    tablet.sees("This tablet and the server disagree on the date. Which day is it?")
    expect(tablet.page.locator("main")).not_to_contain_text("seems wrong")
    start_count(tablet, survey.herds[0])
    tablet.tap("Save")
    tablet.sees("Check the date, then tick this box.")
    tablet.tap("Back")

    tablet.tap(f"Today is {day}")
    tablet.sees("The server's clock is wrong. Tell the coordinator.")
    count(tablet, survey.herds[1])
    tablet.wait_until_synced()
    assert [record["observed_on"] for record in survey.records()] == [str(right.date())]


def test_date_far_from_today_or_outside_the_fieldwork_is_questioned(
    new_tablet, network, shared_server
):
    survey = HerdSurvey(shared_server, opens_on="2026-04-01", closes_on="2026-06-30")
    tablet = new_tablet(network.url)
    tablet.travel_to("2026-07-02T12:00:00Z")
    tablet.enrol(survey.invite())
    expect(tablet.decision).to_contain_text("Fieldwork was to end on 30 Jun 2026")
    start_count(tablet, survey.herds[0])
    for day, warnings in {
        "2026-07-01": ["Fieldwork ends on 30 Jun 2026, before this date."],
        "2016-06-15": ["Fieldwork begins on 1 Apr 2026, after this date."],
        "2026-06-25": [],
        "2026-05-02": ["This date is far from the day of entry, 2 Jul 2026."],
    }.items():
        tablet.fill({"Date": day})
        expect(tablet.page.locator(".message.warn")).to_have_count(len(warnings))
        for warning in warnings:
            tablet.sees(warning)
    tablet.save()
    tablet.wait_until_synced()
    assert survey.counted() == survey.herds[:1]
