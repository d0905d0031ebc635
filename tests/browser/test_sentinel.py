import re

from playwright.sync_api import expect

from fieldtally.client import new_record
from tests.browser.accessibility import serious_findings
from tests.browser.herd_survey import count, herd_count, listed, start_count

HERDS = ["02215031", "02215032", "02215033"]


def test_tablet_lists_the_herds_due_this_month_until_the_season_is_complete(
    shared_server, new_tablet
):
    coordinator = shared_server.client
    register = [{"herd": herd, "village": "Séno"} for herd in HERDS]
    study = coordinator.create_study(
        "Simulated sentinels", "sentinel", {"first_month": 5, "last_month": 6}, register
    )
    clean = [{"herd": herd, "animals_examined": 30, "animals_infested": 0} for herd in HERDS]
    earlier = [new_record("herd_count", data, "2025-05-15") for data in clean]
    coordinator.sync(study, [*earlier, new_record("herd_count", clean[0], "2025-06-02")])
    tablet = new_tablet(shared_server.url)

    def open_on(day):
        tablet.travel_to(f"{day}T12:00:00Z")
        tablet.page.reload()

    tablet.enrol(coordinator.invite(study), "Team A")
    open_on("2025-03-10")
    expect(tablet.decision).to_contain_text(
        "WAITNo count is due now. Herds are counted each month from May to June."
    )
    open_on("2025-06-15")
    expect(tablet.decision).to_contain_text("CONTINUE2 herds to count in June.")
    assert listed(tablet) == HERDS[1:]
    assert serious_findings(tablet.page) == {}

    tablet.go_offline()
    start_count(tablet, HERDS[1], infested=2)
    expect(tablet.page.locator("form")).not_to_contain_text("was counted on")
    tablet.save()
    tablet.sees("1 herd to count in June.")
    count(tablet, HERDS[2])
    expect(tablet.decision).to_contain_text("WAITEvery herd has been counted in June.")
    tablet.tap("Count another herd")
    tablet.fill({"Herd number": f"FR{HERDS[0]}"})
    tablet.sees("This herd was counted on 2 Jun 2025.")
    tablet.home()

    tablet.go_online()
    expect(tablet.decision).to_have_class(re.compile("stop"))
    tablet.sees("This season's visits are all made.")
    estimates = coordinator.results(study)["estimates"]
    assert (estimates["best"], estimates["sensitivity"]) == ([6], 1)

    open_on("2026-05-04")
    tablet.sees("A new season has begun. 3 herds to count in May.")
    assert listed(tablet) == HERDS
    expect(tablet.decision).to_have_count(0)


def test_card_says_to_wait_when_the_only_herd_due_could_not_be_examined(shared_server, new_tablet):
    coordinator, (absent, *others) = shared_server.client, HERDS
    register = [{"herd": herd} for herd in HERDS]
    study = coordinator.create_study("Simulated sentinels", "sentinel", {}, register)
    attempt = new_record(
        "herd_unexamined", {"herd": absent, "reason": "owner_absent"}, "2026-06-14"
    )
    coordinator.sync(study, [attempt, *map(herd_count, others)])
    tablet = new_tablet(shared_server.url)
    tablet.travel_to("2026-06-15T12:00:00Z")
    tablet.enrol(coordinator.invite(study), "Team A")
    expect(tablet.decision).to_contain_text(
        "WAIT1 herd could not be examined: try again this month."
    )
    assert listed(tablet) == [absent]

    count(tablet, absent)
    expect(tablet.decision).to_contain_text("WAITEvery herd has been counted in June.")
    assert listed(tablet) == []


def test_card_withholds_stop_while_a_correction_is_unsent(shared_server, new_tablet):
    coordinator, (herd, *others) = shared_server.client, HERDS
    register, months = [{"herd": herd} for herd in HERDS], {"first_month": 5, "last_month": 6}
    study = coordinator.create_study("Simulated sentinels", "sentinel", months, register)
    may = [herd_count(herd, observed_on="2026-05-15") for herd in HERDS]
    coordinator.sync(study, [*may, *map(herd_count, others)])
    tablet = new_tablet(shared_server.url)
    tablet.travel_to("2026-06-15T12:00:00Z")
    tablet.enrol(coordinator.invite(study), "Team A")
    count(tablet, herd)
    heading = tablet.decision.get_by_role("heading")
    expect(heading).to_have_text("STOP")

    tablet.go_offline()
    tablet.open_record(herd)
    tablet.tap("Correct")
    tablet.fill({"Date": "2026-05-20"})
    tablet.save()
    tablet.home()
    expect(heading).to_have_text("SYNC FIRST")
    tablet.go_online()
    expect(heading).to_have_text("CONTINUE")
