import re

from playwright.sync_api import expect

from fieldtally.demo import ACCOUNT, PASSWORD
from tests.browser.desk import Coordinator
from tests.browser.herd_survey import HerdSurvey, count, herd_count, listed, start_count


def test_two_tablets_report_out_of_order_and_one_says_stop_with_no_network(
    demo, new_tablet, new_page
):
    study, link = demo.study("Warble")
    early, late = (new_tablet(demo.url).enrol(link.split("/")[-1]) for _ in range(2))
    draws = demo.client.request("GET", f"/studies/{study}/draws")["draws"]
    left = [draws[position - 1]["herd"] for position in (88, 163, 199)]
    desk = Coordinator(new_page(), demo.url).open().sign_in(ACCOUNT, PASSWORD).page
    desk.goto(f"{demo.url}/studies/{study}")

    count(late, left.pop())
    late.wait_until_synced()
    expect(late.decision).to_contain_text("CONTINUE")

    early.sync()
    early.go_offline()
    early.page.reload()
    for herd in reversed(left):
        expect(early.decision).to_contain_text("CONTINUE")
        count(early, herd)
    expect(early.decision).to_contain_text(re.compile("STOP.*This tablet's own answer"))
    early.sees(f"{len(left)} records waiting")
    expect(desk.locator(".decision")).to_have_attribute("data-status", "continue")

    early.go_online()
    early.wait_until_synced()
    late.sync()
    for tablet in (early, late):
        expect(tablet.decision).to_contain_text(re.compile("STOP.*The server's word"))
        # 2 of 200, or 4 if both absent owners' herds are infested; by scipy's hypergeom and binom.
        expect(tablet.page.locator(".result")).to_contain_text(
            re.compile(r"below the 10% limit.*between 0\.38% and 9\.38%")
        )
    expect(desk.locator(".decision")).to_have_attribute("data-status", "stop")
    expect(desk.locator("main")).to_contain_text(re.compile(r"0\.38%.*9\.38%", re.DOTALL))


def test_warbles_reported_first_stop_nothing_but_shorten_the_list(tablet, survey):
    assert listed(tablet, "later") == sorted(survey.herds[12:])
    tablet.go_offline()
    count(tablet, survey.herds[13], infested=1)
    count(tablet, survey.herds[5], infested=2)
    expect(tablet.decision).to_contain_text("CONTINUE")
    assert listed(tablet, "later") == [survey.herds[12]]


def test_list_starts_with_the_assigned_villages_and_a_search_looks_in_all(tablet, survey):
    villages = {draw["herd"]: draw["village"] for draw in survey.draws[:12]}
    ours, theirs = list(dict.fromkeys(villages.values()))[:2]
    survey.call("PATCH", "", {"assignments": {survey.tablets()["Team A"]["id"]: [ours]}})
    tablet.sync()
    tablet.sees("1 village")
    assert listed(tablet) == sorted(herd for herd in villages if villages[herd] == ours)

    elsewhere = next(herd for herd in villages if villages[herd] == theirs)
    tablet.fill({"Herd or village": f"FR {elsewhere}"})
    assert listed(tablet) == [elsewhere]
    tablet.fill({"Herd or village": ""})
    tablet.tap("1 village")
    tablet.tap(theirs)
    tablet.page.reload()
    tablet.sees("2 villages")
    assert listed(tablet) == sorted(herd for herd in villages if villages[herd] in (ours, theirs))


def test_unexamined_herd_stays_listed_until_the_coordinator_excludes_it(tablet, survey):
    herd = survey.herds[0]
    start_count(tablet, herd)
    tablet.sees("Discard this draft")
    tablet.tap("I could not examine this herd")
    tablet.field("Owner refused").check()
    tablet.save()
    expect(tablet.page.locator(".row", has_text=herd)).to_contain_text("Owner refused")
    expect(tablet.page.locator(".drafts")).to_have_count(0)

    ruling = {"kind": "herd_exclusion", "data": {"herd": herd, "reason": "Refused twice"}}
    survey.send(herd_count(herd) | ruling)
    tablet.sync()
    assert listed(tablet) == sorted(survey.herds[1:13])


def test_rejection_that_reopens_a_stopped_survey_is_announced(tablet, survey):
    counts = [herd_count(herd, infested=1) for herd in survey.herds[:12]]
    survey.send(*counts)
    tablet.sync()
    expect(tablet.decision).to_contain_text("STOP")

    survey.review(counts[3]["id"], "reject", "Wrong farm")
    tablet.sync()
    expect(tablet.page.get_by_role("alert")).to_contain_text("The study has reopened")
    assert listed(tablet) == [survey.herds[3]]


def test_unapproved_count_leaves_the_list_but_does_not_stop_the_survey(new_tablet, shared_server):
    survey = HerdSurvey(shared_server, min_herds=2, max_herds=2, stop_at=1, approved_only=True)
    tablet = new_tablet(shared_server.url).enrol(survey.invite())
    tablet.go_offline()
    for herd in survey.herds:
        count(tablet, herd)
    expect(tablet.decision).to_contain_text(re.compile("WAIT.*the coordinator's"))
