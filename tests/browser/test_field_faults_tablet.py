"""Faults of the tablet itself that field teams have met with other collectors."""

import datetime
import re

import pytest
from playwright.sync_api import expect

from tests.browser import indexeddb
from tests.browser.chromium import MADE_UP_HOST
from tests.browser.herd_survey import count, start_count
from tests.browser.tablet import Tablet
from tests.running import wait_until

# What browsers have gained since Chrome 80, of the things that a script might reach for.
AS_CHROME_80 = """
for (const [owner, names] of [
  [globalThis, "structuredClone WeakRef FinalizationRegistry AggregateError reportError Iterator"],
  [Object, "hasOwn groupBy"], [Map, "groupBy"], [Promise, "any withResolvers try"],
  [Array.prototype, "at findLast findLastIndex toSorted toReversed toSpliced with"],
  [Object.getPrototypeOf(Uint8Array.prototype), "at"], [Uint8Array.prototype, "toHex toBase64"],
  [Uint8Array, "fromHex fromBase64"], [String.prototype, "at replaceAll isWellFormed"],
  [Set.prototype, "union intersection difference isSubsetOf"], [Crypto.prototype, "randomUUID"],
  [Element.prototype, "replaceChildren moveBefore"], [AbortSignal, "timeout any"],
  [URL, "canParse parse"], [URLSearchParams.prototype, "size"],
]) for (const name of names.split(" ")) delete owner[name];
"""
FILL_THE_DISK = """async () => {
  const opening = indexedDB.open("ballast");
  opening.onupgradeneeded = () => opening.result.createObjectStore("sand", {autoIncrement: true});
  await new Promise((opened) => { opening.onsuccess = opened });
  for (let size = 50_000; size >= 1; ) {
    const writing = opening.result.transaction("sand", "readwrite");
    writing.objectStore("sand").add(crypto.getRandomValues(new Uint8Array(size)));
    const ending = await new Promise((end) => { writing.oncomplete = writing.onabort = end });
    if (ending.type === "abort") size = Math.floor(size / 10);
  }
}"""


def test_save_tapped_three_times_on_a_slow_tablet_makes_one_record(tablet, survey):
    start_count(tablet, survey.herds[0])
    processor = tablet.page.context.new_cdp_session(tablet.page)
    processor.send("Emulation.setCPUThrottlingRate", {"rate": 6})
    tablet.page.locator(".save button").evaluate("b => { b.click(); b.click(); b.click() }")
    tablet.sees("Saved on this tablet")
    processor.send("Emulation.setCPUThrottlingRate", {"rate": 1})
    tablet.wait_until_synced()
    assert survey.counted() == survey.herds[:1]


def test_draft_saved_from_two_tabs_keeps_both_versions(tablet, survey, network):
    tablet.wait_until_installed()
    network.cut()
    start_count(tablet, survey.herds[0], examined=10)
    tablet.sees("Discard this draft")
    other = Tablet(tablet.page.context.new_page(), tablet.url)
    other.page.goto(tablet.page.url)
    expect(other.field("Animals examined")).to_have_value("10")
    other.fill({"Animals examined": 20})
    other.save()
    tablet.save()
    for tab in (tablet, other):
        tab.sees("2 records waiting")

    network.mend()
    other.sync()
    tablet.sync()
    assert survey.values("animals_examined") == [10, 20]


def test_update_is_offered_during_a_draft_and_keeps_it_and_the_queue(tablet, survey, network):
    tablet.wait_until_installed()
    network.cut()
    count(tablet, survey.herds[0])
    start_count(tablet, survey.herds[1], examined=17)

    def newer_app(request):
        if "/api/" in request.path:
            return None
        request.headers = {"host": request.headers["host"]}
        answer = request.forward()
        if request.path.endswith("sw.js"):
            answer.body = re.sub(rb'("revision":")', rb"\1new", answer.body)
        answer.body = answer.body.replace(b"<title>Fieldtally", b"<title>Newer")
        return answer

    network.carry = newer_app
    tablet.page.evaluate("() => dispatchEvent(new Event('online'))")
    tablet.sees("A new version is ready")
    expect(tablet.page).to_have_title("Fieldtally")
    tablet.tap("Update")
    expect(tablet.page).to_have_title("Newer")
    expect(tablet.field("Animals examined")).to_have_value("17")
    tablet.save()
    network.mend()
    tablet.sync()
    assert survey.counted() == sorted(survey.herds[:2])


def test_app_works_without_what_browsers_gained_after_chrome_80(new_tablet, network, survey):
    tablet = new_tablet(network.url)
    tablet.page.add_init_script(AS_CHROME_80)
    tablet.enrol(survey.invite())
    count(tablet, survey.herds[0])
    tablet.wait_until_synced()
    assert survey.herds[0].encode() in tablet.saved_file()
    assert survey.counted() == survey.herds[:1]


def test_browser_that_cannot_run_the_app_says_what_it_needs(new_page, shared_server):
    page = new_page()
    page.route("**/*.js", lambda route: route.fulfill(content_type="text/javascript", body="a ¤ b"))
    page.goto(f"{shared_server.url}/app/")
    expect(page.get_by_text("needs Chrome 80")).to_be_visible()
    expect(page.get_by_text("au moins Chrome 80")).to_be_visible()


def test_plain_http_says_that_it_cannot_work_offline_and_still_syncs(new_tablet, network, survey):
    tablet = new_tablet(network.url.replace("127.0.0.1", MADE_UP_HOST)).enrol(survey.invite())
    tablet.sees("cannot work offline here. Its address does not start with https")
    count(tablet, survey.herds[0])
    tablet.wait_until_synced()
    assert survey.counted() == survey.herds[:1]


def test_storage_that_the_browser_may_erase_is_warned_of_while_records_wait(
    tablet, survey, network
):
    assert not tablet.page.evaluate("() => navigator.storage.persisted()")
    network.cut()
    count(tablet, survey.herds[0])
    tablet.sees("The browser may erase unsent records")


def test_write_to_a_full_disk_never_shows_as_saved(new_tablet, network, survey):
    tablet = new_tablet(network.url)
    storage = tablet.page.context.new_cdp_session(tablet.page)
    storage.send("Storage.overrideQuotaForOrigin", {"origin": network.url, "quotaSize": 2_000_000})
    tablet.enrol(survey.invite()).wait_until_installed()
    tablet.page.evaluate(FILL_THE_DISK)
    start_count(tablet, survey.herds[0], examined=17)
    tablet.tap("Save")
    tablet.sees("Not saved. The tablet could not write to its storage")
    expect(tablet.page.locator(".toast")).to_have_count(0)

    storage.send("Storage.overrideQuotaForOrigin", {"origin": network.url})
    tablet.save()
    tablet.sync()
    assert survey.values("animals_examined") == [17]


@pytest.mark.parametrize("days", [-30_000, 365], ids=["reset to 1970", "a year ahead"])
def test_wrong_clock_is_flagged_and_changes_no_decision(new_tablet, network, survey, days):
    now = datetime.datetime.now(datetime.UTC)
    clock = max(now + datetime.timedelta(days), datetime.datetime(1970, 1, 1, 9, tzinfo=now.tzinfo))
    tablet = new_tablet(network.url, timezone_id="UTC")
    tablet.page.clock.set_system_time(clock)
    tablet.enrol(survey.invite(), "Team A")
    tablet.sees("The tablet's clock seems wrong")
    count(tablet, survey.herds[0], infested=1)
    tablet.wait_until_synced()

    [record] = survey.records()
    assert record["recorded_at"][:4] == str(clock.year)
    assert str(now.date()) <= record["observed_on"] <= str(now.date() + datetime.timedelta(1))
    assert survey.flags()
    assert (survey.decision()["n"], survey.decision()["infested"]) == (1, 1)
    error = abs(survey.tablets()["Team A"]["clock_error_s"])
    assert error == pytest.approx(abs(clock - now).total_seconds(), abs=600)


def test_date_must_be_confirmed_after_the_clock_is_reset_offline(tablet, survey):
    tablet.go_offline()
    tablet.page.clock.set_system_time("1970-01-01T09:00:00Z")
    tablet.page.reload()
    later = str(datetime.date.today() + datetime.timedelta(2))
    start_count(tablet, survey.herds[0])
    assert tablet.field("Date").input_value() > "2026"
    tablet.fill({"Date": later})
    tablet.tap("Save")
    tablet.sees("Check the date, then tick this box.")
    tablet.page.get_by_label("is the right date").check()
    tablet.save()

    start_count(tablet, survey.herds[1])
    expect(tablet.field("Date")).to_have_value(later)
    tablet.home()
    tablet.go_online()
    tablet.sync()
    assert [record["observed_on"] for record in survey.records()] == [later]


def test_day_entered_at_utc_plus_12_is_the_same_at_utc_minus_8(new_tablet, network, survey):
    east = new_tablet(network.url, timezone_id="Etc/GMT-12")
    east.travel_to("2026-06-14T12:30:00Z")
    east.enrol(survey.invite())
    count(east, survey.herds[0])
    east.wait_until_synced()
    (row,) = survey.exported()
    assert row["observed_on"] == "2026-06-15"
    assert re.fullmatch(r"2026-06-15T00:3\d:\d\d\+12:00", row["recorded_at"])

    west = new_tablet(network.url, timezone_id="Etc/GMT+8").enrol(survey.invite())
    west.open(f"study/{survey.id}/record/{row['id']}")
    west.sees("15 Jun 2026")


def test_half_filled_form_is_there_after_leaving_it_and_after_a_kill(
    mortal_browser, survey, network
):
    tablet = Tablet(mortal_browser.start().new_page(), network.url).enrol(survey.invite())
    typed = {"Animals examined": "4 2", "Note": "Séno, by the well"}
    tablet.tap(survey.herds[0])
    tablet.fill(typed)
    tablet.tap("Back")
    wait_until(lambda: typed["Note"] in str(indexeddb.dump(tablet.page)["stores"]["drafts"]))
    tablet.page.get_by_role("link", name="Unfinished").click()
    expect(tablet.field("Note")).to_have_value(typed["Note"])

    mortal_browser.kill()
    tablet = Tablet(mortal_browser.start().new_page(), network.url).open()
    tablet.page.get_by_role("link", name="Unfinished").click()
    assert {label: tablet.field(label).input_value() for label in typed} == typed

    tablet.page.on("dialog", lambda dialog: dialog.accept())
    tablet.tap("Discard this draft")
    tablet.decision.wait_for()
    expect(tablet.page.locator(".drafts")).to_have_count(0)
