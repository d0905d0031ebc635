import io
import re
import zipfile
from datetime import date, timedelta

import numpy as np
import pytest
from playwright.sync_api import expect

from fieldtally.client import new_record
from fieldtally_core.cages.models.simulation import SimulatedSite
from fieldtally_core.cages.rule.series import lifting_order
from fieldtally_core.reporting.language import ENGLISH
from tests.browser.accessibility import serious_findings
from tests.core.cages.studies import counts, packed
from tests.running import wait_until

# The browser's day may differ from this one around midnight; nothing here turns on a day.
PLACED = date.today() - timedelta(150)
SERIES = {"site": "Cold", "series": "1"}
ORDER = lifting_order(7, "Cold", "1", 7)


class CageStudy:
    def __init__(self, server):
        self.coordinator = server.client
        sites = [{"site": "Cold"}, {"site": "Warm"}]
        self.id = self.coordinator.create_study("Cages", "cages", {"seed": 7}, sites)

    def request(self, method, path, *body):
        return self.coordinator.request(method, f"/studies/{self.id}{path}", *body)

    def invite(self):
        return self.coordinator.invite(self.id)

    def send(self, kind, data, day=None):
        made = {"recorded_at": f"{day}T12:00:00+03:00"} if day else {}
        (receipt,) = self.coordinator.sync(self.id, [new_record(kind, data, day, **made)]).receipts
        assert receipt.status == "accepted"

    def place(self, series=SERIES, day=PLACED):
        self.send("cage_series", {**series, "cages": 7, "nymphs_per_cage": 30}, day)

    def estimates(self):
        wait_until(lambda: not self.coordinator.results(self.id)["stale"], 120)
        return self.coordinator.results(self.id)["estimates"]

    def flags(self):
        listed = self.coordinator.request("GET", f"/studies/{self.id}/records")["records"]
        return sorted(flag["code"] for record in listed for flag in record["flags"])


@pytest.fixture
def study(shared_server):
    return CageStudy(shared_server)


@pytest.fixture
def tablet(new_tablet, network, study):
    return new_tablet(network.url).enrol(study.invite(), "Team A")


def card(tablet, name="Cold · series 1"):
    return tablet.page.get_by_role("region", name=name)


def choose(tablet, label):
    tablet.page.locator(".choices label", has_text=label).click()


def attach(tablet, content, name="cold.csv"):
    tablet.tap("Attach a logger file")
    choose(tablet, "Cold")
    tablet.page.set_input_files(
        "input[type=file]", {"name": name, "mimeType": "text/csv", "buffer": content}
    )
    tablet.sees(name)


def test_cage_checked_and_logger_attached_offline_bring_a_new_fit_and_forecast(
    tablet, network, study
):
    chance = np.random.default_rng(5)
    sites = {
        name: SimulatedSite.of(mean_c, PLACED, 150, chance)
        for name, mean_c in (("Cold", 12), ("Warm", 18))
    }
    study.send("logger_file", {"site": "Warm", "content": packed(sites["Warm"].export())})
    for name, site in sites.items():
        for number in (1, 2, 3):
            series, placed = (
                {"site": name, "series": str(number)},
                PLACED + timedelta(10 * number - 10),
            )
            study.place(series, placed)
            for turn, cage in enumerate(lifting_order(7, name, str(number), 7)[:5], 1):
                day = placed + timedelta(21 * turn)
                study.send(
                    "cage_check", {**series, "cage": cage, **site.check(placed, day, chance)}, day
                )
    assert study.estimates()["best"] is None
    tablet.sync()
    tablet.sees("Forecasts come from a study in Madagascar")
    expect(card(tablet)).to_contain_text("No forecast until this site has a logger file")

    tablet.go_offline()
    tablet.page.reload()
    card(tablet).get_by_role("link", name=f"Lift cage {ORDER[5]}").click()
    checked = PLACED + timedelta(126)
    seen = sites["Cold"].check(PLACED, checked, chance)
    tablet.fill({ENGLISH(f"field.{name}"): count for name, count in seen.items()})
    tablet.fill({"Date": checked})
    tablet.save()
    expect(card(tablet)).to_contain_text(f"Lift cage {ORDER[6]}")
    attach(tablet, sites["Cold"].export())
    tablet.save()

    uploads = []

    def cut_the_upload_then_its_reply(request):
        if all(record["kind"] != "logger_file" for record in request.records):
            return request.forward()
        uploads.append(request)
        answer = request.forward(cut_at=len(request.body) // 2 if len(uploads) == 1 else None)
        return answer if len(uploads) > 2 else None

    network.on_sync(cut_the_upload_then_its_reply)
    tablet.go_online()
    tablet.wait_until_synced()
    found = study.estimates()
    assert len(uploads) == 3
    assert [(file["site"], file["readings"]) for file in found["files"]] == [
        ("Cold", 14_400),
        ("Warm", 14_400),
    ]
    assert (found["best"], found["cages_fitted"]) == ("hinge", 31)

    tablet.sees("Forecasts come from this study’s 31 cages")
    half = date.fromisoformat(found["series"][0]["moult"][1]["on"])
    assert sites["Cold"].moulted(PLACED, half) == pytest.approx(0.5, abs=0.12)
    expect(card(tablet)).to_contain_text(re.compile(f"50% moulted{half.day} {half:%b %Y}"))
    expect(card(tablet)).to_contain_text("°C·days to")
    expect(card(tablet)).to_contain_text("Weather assumed: as from")
    for fold in tablet.page.locator("summary").all():
        fold.click()
    tablet.sees("14,400 readings")
    assert serious_findings(tablet.page) == {}


def test_series_is_placed_checked_and_stopped_with_no_network(tablet, study):
    tablet.go_offline()
    tablet.tap("Place a series")
    choose(tablet, "Cold")
    tablet.fill({"Date": PLACED})
    assert serious_findings(tablet.page) == {}
    tablet.save()
    expect(tablet.page.locator(".row strong")).to_have_text([f"Cage {cage}" for cage in ORDER])
    assert serious_findings(tablet.page) == {}

    tablet.tap(f"Lift cage {ORDER[0]}")
    tablet.fill({"Live adults": 28, "Date": PLACED + timedelta(69)})
    tablet.save()
    tablet.tap(f"Lift cage {ORDER[1]}")
    total = tablet.page.locator(".running-total dd")
    tablet.fill({"Motionless nymphs": 4, "Live adults": 26, "Date": PLACED + timedelta(90)})
    tablet.tap("One more: Dead adults")
    tablet.tap("Save")
    tablet.sees("31 ticks are counted, but only 30 were placed")
    assert serious_findings(tablet.page) == {}
    tablet.fill({"Live adults": 20})
    expect(total).to_have_text(["30", "25", "5"])
    tablet.save()
    expect(tablet.decision).to_contain_text("CONTINUE")

    tablet.page.get_by_text("In the incubator (1)").click()
    tablet.page.locator(".row", has_text="4 nymphs since").click()
    tablet.sees("not accounted for yet: 4 of 4.")
    tablet.fill({"Died in the incubator": 5})
    tablet.sees("more than went into the incubator: 4")
    assert serious_findings(tablet.page) == {}
    tablet.fill({"Died in the incubator": 4})
    tablet.save()
    expect(tablet.decision).to_contain_text("STOP")

    tablet.go_online()
    tablet.wait_until_synced()
    expect(tablet.decision).to_contain_text("STOP")
    _, cage = study.estimates()["cages"]
    assert [cage[name] for name in ("alive", "dead", "adults", "missing")] == [0, 4, 21, 5]
    tablet.page.get_by_role("button", name="FR : français").click()
    tablet.sees("Séries terminées (1)")


def test_series_of_unknown_size_goes_on_past_its_last_known_cage(tablet, study):
    study.send(
        "cage_series", {**SERIES, "cages": 1, "nymphs_per_cage": 30, "cages_unknown": True}, PLACED
    )
    tablet.page.reload()
    for cage in (1, 2):
        tablet.tap(f"Lift cage {cage}")
        expect(tablet.page.get_by_text("go up to number")).to_have_count(0)
        tablet.fill({"Moving nymphs": 28, "Date": PLACED + timedelta(21 * cage)})
        tablet.save()
    tablet.wait_until_synced()
    tablet.sees("Lift cage 3")
    expect(tablet.decision).to_contain_text("CONTINUE")
    assert "cage_not_in_series" not in study.flags()


def test_check_that_arrives_before_its_series_counts_once_the_series_does(tablet, study):
    tablet.tap("Check a cage of an unlisted series")
    choose(tablet, "Cold")
    tablet.fill({"Series": "1", "Cage": ORDER[0], "Moving nymphs": 28})
    tablet.sees("This series has not been recorded yet")
    tablet.save()
    tablet.wait_until_synced()
    assert study.flags() == ["series_unknown"]
    study.place()
    tablet.sync()
    expect(card(tablet)).to_contain_text(f"Lift cage {ORDER[1]}")
    assert study.flags() == []


def test_cage_lifted_on_two_tablets_is_kept_twice_flagged_and_counted_once(tablet, study):
    study.place()
    tablet.sync()
    tablet.go_offline()
    tablet.tap(f"Lift cage {ORDER[0]}")
    tablet.fill({"Live adults": 30})
    tablet.save()
    earlier = {**SERIES, "cage": ORDER[0], **counts(28, 0, 0, 0, 0)}
    study.send("cage_check", earlier, PLACED + timedelta(21))
    tablet.go_online()
    tablet.wait_until_synced()
    tablet.tap("All its cages")
    expect(tablet.page.locator(".row", has_text="Lifted twice")).to_contain_text("28 nymphs")
    assert study.flags() == ["cage_lifted_twice"] * 2
    assert [cage["left_out"] for cage in study.estimates()["cages"]] == [
        "no_temperatures",
        "lifted_twice",
    ]


def test_ambiguous_logger_file_comes_back_with_its_cause_and_is_mended(tablet, study):
    rows = "".join(f"03/06/2026,{hour:02}:00,15.5\n" for hour in range(24))
    attach(tablet, f"date,time,temperature (°C)\n{rows}".encode())
    tablet.save()
    tablet.tap("See")
    tablet.page.locator(".row").click()
    tablet.sees("A date could be")
    tablet.tap("Mend")
    choose(tablet, "Day first")
    assert serious_findings(tablet.page) == {}
    tablet.save()
    tablet.home()
    tablet.wait_until_synced()
    (file,) = study.estimates()["files"]
    assert (file["readings"], file["first"]) == (24, "2026-06-03 00:00")


def test_file_too_large_to_send_is_refused_on_the_spot(tablet):
    tablet.tap("Attach a logger file")
    noise = np.random.default_rng(0).bytes(1_600_000)
    tablet.page.set_input_files(
        "input[type=file]", {"name": "a.csv", "mimeType": "text/csv", "buffer": noise}
    )
    tablet.sees("The file is too large")


def moulted_cage(study, turn, stages=(0, 0, 0, 30, 0)):
    data = {**SERIES, "cage": ORDER[turn], **counts(*stages)}
    study.send("cage_check", data, PLACED + timedelta(21 * turn + 21))


def test_zeros_are_confirmed_and_a_lost_cage_leaves_the_next_one_due(tablet, study):
    study.place()
    tablet.sync()
    tablet.tap(f"Lift cage {ORDER[0]}")
    tablet.tap("Save")
    tablet.sees("Every count is zero")
    choose(tablet, "Cage destroyed")
    assert serious_findings(tablet.page) == {}
    tablet.save()
    expect(tablet.decision).to_contain_text("Lift 1 cage today")

    tablet.tap(f"Lift cage {ORDER[1]}")
    choose(tablet, "Searched, and empty")
    tablet.fill({"Dead adults": 1})
    tablet.save()
    tablet.wait_until_synced()
    expect(tablet.decision).to_contain_text("CONTINUE")
    cages = {int(cage["cage"]): cage["nothing_found"] for cage in study.estimates()["cages"]}
    assert (cages, study.flags()) == ({ORDER[0]: "destroyed", ORDER[1]: None}, [])


def test_32_card_says_what_to_do_today(tablet, study):
    study.place()
    moulted_cage(study, 0)
    moulted_cage(study, 1, (1, 0, 0, 29, 0))
    tablet.sync()
    expect(tablet.decision).to_contain_text("STOP")
    expect(tablet.decision).to_contain_text("until a new series is placed")
    expect(tablet.decision).to_contain_text("1 incubator result is still to enter")

    study.place({"site": "Warm", "series": "2"}, date.today() - timedelta(2))
    tablet.sync()
    due = date.today() + timedelta(19)
    expect(tablet.decision).to_contain_text(f"No cage to lift today. The next is on {due.day} ")
    expect(tablet.page.get_by_text(ENGLISH("app.reopened"))).to_have_count(0)

    study.place({"site": "Warm", "series": "3"}, date.today() - timedelta(30))
    tablet.sync()
    expect(tablet.decision).to_contain_text("Lift 1 cage today")

    (team,) = study.request("GET", "/tablets")["tablets"]
    study.request("PATCH", "", {"assignments": {team["id"]: ["Cold"]}})
    tablet.sync()
    expect(tablet.decision).to_contain_text("Nothing to lift at your sites")


def test_32_card_does_not_ask_for_cages_while_the_end_awaits_approval(tablet, study):
    study.place()
    moulted_cage(study, 0)
    study.request("PATCH", "", {"settings": {"approved_only": True}})
    tablet.sync()
    tablet.tap(f"Lift cage {ORDER[1]}")
    tablet.fill({"Live adults": 30})
    tablet.save()
    expect(tablet.decision).to_contain_text("No cage to lift. The coordinator has yet to confirm")


def test_34_file_that_is_no_export_is_refused_on_the_spot(tablet):
    tablet.go_offline()
    tablet.tap("Attach a logger file")
    choose(tablet, "Cold")
    table = "Date;Température\n22/06/2010 12:00;13,1\n"
    book, project = io.BytesIO(), io.BytesIO()
    for archive, inner in ((book, "xl/workbook.xml"), (project, "plot/settings")):
        with zipfile.ZipFile(archive, "w") as written:
            written.writestr(inner, "")
    files = [
        ("site.ttd", b"TTD\x00\x02\x00S/N 654321 2026-06-22" + bytes(range(256)), False),
        ("site.txt", table.encode("utf-16"), True),
        ("renamed.csv", b"\xff\xd8\xff\xe0\x00\x10JFIF\x00\x01 2026:06:22", False),
        ("site.csv", table.encode("cp1252"), True),
        ("site.hproj", project.getvalue(), False),
        ("site.xlsx", book.getvalue(), True),
        ("notes.txt", b"The logger at site 2 had no battery.", False),
    ]
    refusal = tablet.page.get_by_text("This file holds no readings")
    for name, content, taken in files:
        file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
        tablet.page.set_input_files("input[type=file]", file)
        expect(refusal).to_have_count(0 if taken else 1)
        expect(tablet.page.locator(".badge", has_text=name)).to_have_count(int(taken))
    tablet.tap("Save")
    expect(tablet.page.locator(".message.bad")).to_have_count(2)


def test_34_cage_stays_in_the_incubator_until_all_its_nymphs_are_accounted_for(tablet, study):
    study.place()
    moulted_cage(study, 0, (20, 8, 0, 0, 0))
    tablet.sync()
    tablet.page.get_by_text("In the incubator (1)").click()
    tablet.page.locator(".row", has_text="28 nymphs since").click()
    tablet.fill({"Moulted in the incubator": 10})
    tablet.save()
    tablet.page.locator(".row", has_text="18 nymphs since").click()
    expect(tablet.page.get_by_label("Moulted in the incubator", exact=True)).to_have_value("10")
    tablet.fill({"Moulted in the incubator": 25, "Died in the incubator": 3})
    tablet.save()
    expect(tablet.page.get_by_text("In the incubator")).to_have_count(0)
    tablet.wait_until_synced()
    assert (study.estimates()["cages"][0]["dead"], study.flags()) == (3, [])
