"""Faults of the network and the server that field teams have met with other collectors."""

import contextlib
import random
import shutil
import sqlite3
import threading

from playwright.sync_api import expect

from fieldtally.store import DATABASE_FILE
from tests.browser.herd_survey import HerdSurvey, count, start_count
from tests.browser.network import Answer
from tests.running import wait_until


def queue(tablet, network, herds):
    network.cut()
    for herd in herds:
        count(tablet, herd)
    tablet.sees("No connection to the server")


def test_records_lost_by_restoring_a_backup_come_back_from_the_tablet(new_tablet, server, tmp_path):
    survey = HerdSurvey(server)
    first, second = (new_tablet(server.url).enrol(survey.invite()) for _ in range(2))
    second.go_offline()
    with contextlib.closing(sqlite3.connect(server.data / DATABASE_FILE)) as live:
        live.execute("VACUUM INTO ?", [str(tmp_path / "backup")])
    for herd in survey.herds[:3]:
        count(first, herd)
    first.wait_until_synced()
    first.go_offline()

    server.stop()
    database = server.data / DATABASE_FILE
    for file in server.data.glob(f"{database.name}-*"):
        file.unlink()
    shutil.copy(tmp_path / "backup", database)
    server.start()
    for herd in survey.herds[3:8]:
        count(second, herd)
    second.go_online()
    second.wait_until_synced()
    assert survey.counted() == sorted(survey.herds[3:8])

    first.go_online()
    expect(first.decision).to_contain_text("At least 4 more")
    first.wait_until_synced()
    assert survey.counted() == sorted(survey.herds[:8])


def test_batch_too_large_for_a_proxy_is_split_and_only_a_lone_giant_set_aside(
    tablet, survey, network
):
    queue(tablet, network, survey.herds[:2])
    start_count(tablet, survey.herds[2])
    tablet.fill({"Note": random.Random(1).randbytes(1000).hex()})
    tablet.save()
    queue(tablet, network, survey.herds[3:5])
    too_large = Answer(413, b"<h1>Request Entity Too Large</h1>")
    network.on_sync(lambda request: too_large if len(request.body) > 900 else request.forward())
    tablet.sync()
    assert survey.counted() == sorted(survey.herds[:2] + survey.herds[3:5])

    tablet.open_record("Refused")
    tablet.sees("too large for the connection")
    network.mend()
    tablet.tap("Send again as it is")
    expect(tablet.page.locator(".badge")).to_have_text("Accepted")
    assert survey.counted() == sorted(survey.herds[:5])


def test_hang_redirect_or_web_page_marks_nothing_as_sent_and_entry_goes_on(
    new_tablet, survey, network
):
    tablet = new_tablet(network.url)
    tablet.page.clock.install()
    tablet.enrol(survey.invite())
    hanging, released = threading.Event(), threading.Event()

    def hang(_):
        hanging.set()
        released.wait(120)

    network.on_sync(hang)
    count(tablet, survey.herds[0])
    assert hanging.wait(30)
    count(tablet, survey.herds[1])
    network.cut()
    tablet.page.clock.fast_forward("01:00")
    tablet.sees("No connection to the server")
    released.set()

    portals = [
        Answer(302, headers={"Location": "/app/"}),
        Answer(200, b"<h1>Welcome to the hotel</h1>", {"Content-Type": "text/html"}),
        Answer(200, b'{"receipts": [], "changes": [], "decision": {"status": "stop"}}'),
        Answer(401, b"<h1>Log in to the Wi-Fi</h1>"),
    ]
    for portal in portals:
        network.on_sync(lambda request, portal=portal: portal)
        tablet.tap("Sync")
        tablet.sees("2 records waiting Something else answered")
        network.cut()
        tablet.tap("Sync")
        tablet.sees("2 records waiting No connection")
    assert survey.counted() == []

    network.mend()
    tablet.sync()
    assert survey.counted() == sorted(survey.herds[:2])


def test_busy_database_is_retried_until_the_record_is_in(tablet, survey, network, shared_server):
    statuses = []

    def watch(request):
        answer = request.forward()
        if request.records:  # A sync that only asks for news needs no write.
            statuses.append(answer.status)
        return answer

    network.on_sync(watch)
    with contextlib.closing(sqlite3.connect(shared_server.data / DATABASE_FILE)) as rival:
        rival.execute("BEGIN IMMEDIATE")
        count(tablet, survey.herds[0])
        expect(tablet.sync_bar.locator("small")).to_be_visible()
        tablet.sees("1 record waiting")
    tablet.wait_until_synced()
    assert (statuses[0], statuses[-1]) == (503, 200)
    assert survey.counted() == survey.herds[:1]


def test_queue_of_a_revoked_tablet_survives_enrolling_again(tablet, survey):
    survey.revoke("Team A")
    count(tablet, survey.herds[0])
    tablet.sees("The server no longer accepts this tablet")
    count(tablet, survey.herds[1])
    tablet.tap("Join again")
    tablet.fill({"Code": survey.invite()})
    tablet.tap("Join")
    tablet.wait_until_synced()
    assert survey.counted() == sorted(survey.herds[:2])


def test_queue_drains_unaided_when_the_server_returns_with_no_online_event(tablet, survey, network):
    tablet.page.evaluate("() => addEventListener('online', () => console.error('online fired'))")
    queue(tablet, network, survey.herds[:1])
    network.mend()
    tablet.wait_until_synced()
    assert survey.counted() == survey.herds[:1]


def test_background_sync_sends_the_queue_with_the_app_closed(tablet, survey, network):
    tablet.wait_until_installed()
    queue(tablet, network, survey.herds[:1])
    page = tablet.page
    page.goto("about:blank")
    network.mend()
    workers = page.context.new_cdp_session(page)
    registrations = []
    workers.on(
        "ServiceWorker.workerRegistrationUpdated",
        lambda event: registrations.extend(event["registrations"]),
    )
    workers.send("ServiceWorker.enable")
    wait_until(lambda: page.wait_for_timeout(0) or registrations)
    wake_up = {"origin": network.url, "tag": "send-records", "lastChance": False}
    wake_up["registrationId"] = registrations[0]["registrationId"]
    workers.send("ServiceWorker.dispatchSyncEvent", wake_up)
    wait_until(survey.counted)
    assert survey.counted() == survey.herds[:1]


def test_record_refused_after_the_study_changed_goes_in_as_it_is_or_mended(tablet, survey, network):
    queue(tablet, network, survey.herds[:2])
    survey.call("PATCH", "", {"closed": True})
    network.mend()
    tablet.sync()
    tablet.sees("2 records need your attention")

    tablet.open_record(survey.herds[1])
    tablet.sees("The study is closed. The record is kept")
    tablet.tap("Mend")
    tablet.save()
    tablet.home()
    tablet.wait_until_synced()
    survey.call("PATCH", "", {"closed": False, "name": "Renamed zone"})
    tablet.sync()
    expect(tablet.page.locator("h1")).to_have_text("Renamed zone")
    expect(tablet.page.locator("main")).not_to_contain_text("attention")
    assert survey.counted() == sorted(survey.herds[:2])


def test_cut_mid_upload_or_before_the_reply_ends_with_one_copy(tablet, survey, network):
    network.on_sync(lambda request: request.forward(cut_at=len(request.body) // 2))
    count(tablet, survey.herds[0])
    tablet.sees("1 record waiting No connection")
    assert survey.counted() == []

    def lose_reply(request):
        request.forward()

    network.on_sync(lose_reply)
    tablet.tap("Sync")
    wait_until(survey.counted)
    tablet.sees("1 record waiting No connection")

    network.mend()
    tablet.sync()
    assert survey.counted() == survey.herds[:1]
    assert survey.tablets()["Team A"]["records"] == 1


def test_correction_that_arrives_before_its_original_still_replaces_it(tablet, survey, network):
    queue(tablet, network, survey.herds[:1])
    tablet.open_record(survey.herds[0])
    tablet.tap("Correct")
    tablet.fill({"Animals with warbles": 3})
    tablet.save()
    tablet.home()
    queued = []
    network.on_sync(lambda request: queued.append(request.records))
    tablet.tap("Sync")
    wait_until(lambda: any(len(records) == 2 for records in queued))
    survey.send(max(queued, key=len)[1])

    network.mend()
    tablet.sync()
    assert survey.values("animals_infested") == [3]
    tablet.sees("herds counted1with warbles1")


def test_herd_counted_by_two_tablets_is_kept_twice_flagged_and_counted_once(
    tablet, new_tablet, survey, network
):
    other = new_tablet(network.url).enrol(survey.invite(), "Team B")
    herd = survey.herds[0]
    network.cut()
    start_count(tablet, herd, infested=0)
    tablet.fill({"Date": "2026-06-16"})
    tablet.save()
    start_count(other, herd, infested=2)
    other.fill({"Date": "2026-06-15"})
    other.save()
    network.mend()
    for each in (tablet, other, tablet):
        each.sync()

    assert survey.counted() == [herd, herd]
    assert survey.flags()
    assert (survey.decision()["n"], survey.decision()["infested"]) == (1, 1)
    tablet.sees("herds counted1with warbles1")
    tablet.tap("Count another herd")
    tablet.fill({"Herd number": f"FR{herd}"})
    tablet.sees("This herd was counted on 15 Jun 2026")
