"""Seasons run from the pages alone, on a server that has only been started."""

import csv
import io
import json
import re
from collections.abc import Callable
from datetime import date, timedelta
from typing import NamedTuple

import pytest
from openpyxl import load_workbook
from playwright.sync_api import expect

from fieldtally_core.registry import PROTOCOL_NAMES
from tests.browser.accessibility import serious_findings
from tests.browser.desk import Coordinator
from tests.browser.herd_survey import HerdSurvey, count, herd_count, listed
from tests.browser.tablet import PHONE
from tests.running import RunningServer, wait_until

HERDS = ("Cheptel;Commune\n" + "".join(f"022{n:05};Séno\n" for n in range(300))).encode("cp1252")
JUNE = {"Sensitivity of a count": "48%"}


@pytest.fixture(scope="module")
def started(browser, tmp_path_factory):
    """A new server, and the cookies of its first account, made from the link that it printed."""
    with RunningServer(tmp_path_factory.mktemp("desk") / "data") as server:
        link = wait_until(lambda: re.search(r"/setup/\S+", server.log.read_text()))[0]
        with browser.new_context(locale="en-GB") as context:
            first = Coordinator(context.new_page(), server.url).open(link)
            assert serious_findings(first.page) == {}
            first.sign_in("Vet", "a long password").sees("No study is running")
            assert serious_findings(first.page) == {}
            cookies = context.storage_state()
        yield server, cookies


@pytest.fixture
def new_desk(started, new_page):
    """A script error, or a breach of the content security policy, fails the test."""
    server, cookies = started
    desks = []

    def make(**options):
        desks.append(Coordinator(new_page(storage_state=cookies, **options), server.url))
        return desks[-1]

    yield make
    assert [crash for desk in desks for crash in desk.crashes] == []


@pytest.fixture
def survey(started):
    return HerdSurvey(started[0], min_herds=3, max_herds=6, stop_at=1)


def count_a_herd(tablet):
    tablet.wait_until_synced()
    count(tablet, listed(tablet)[0], examined=37)


def count_a_sentinel(tablet):
    tablet.tap("Count another herd")
    tablet.fill({"Herd number": "02200001", "Animals examined": 37, "Date": "2025-05-15"})
    tablet.fill({"Animals with warbles": 1})
    tablet.save()


def catch_an_animal(tablet):
    tablet.tap("Record a capture")
    tablet.fill({"Trap": "N1", "Tag": "4E19D2", "Weight (g)": "137,5"})
    for choice in ("New", "Female"):
        tablet.page.get_by_role("radio", name=choice, exact=True).check()
    tablet.save()


def place_cages(tablet):
    tablet.tap("Place a series")
    tablet.page.locator(".choices label", has_text="Crête").click()
    tablet.fill({"Date": date.today() - timedelta(30)})
    tablet.save()
    tablet.home()


class Season(NamedTuple):
    title: str
    settings: dict
    register: bytes
    work: Callable
    exported: tuple[str, str]
    """A column, and what the work puts in it."""


SEASONS = {
    "herds": Season(
        "Herd survey",
        {
            "Minimum number of herds": 4,
            "Maximum number of herds": 9,
            "Prevalence threshold": "0,3",
            **JUNE,
        },
        HERDS,
        count_a_herd,
        ("animals_examined", "37"),
    ),
    "sentinel": Season(
        "Sentinel herds", {}, b"herd\n02200001\n02200002", count_a_sentinel, ("herd", "02200001")
    ),
    "traps": Season(
        "Small-mammal trapping",
        {"Lowest expected weight (g)": "99,5"},
        b"trap;x;y\nN1;0;0\nN2;12,5;0",
        catch_an_animal,
        ("weight_g", "137.5"),
    ),
    "cages": Season(
        "Cage checks",
        {"Days between checks": 14},
        "site\nCrête\nVallée".encode(),
        place_cages,
        ("site", "Crête"),
    ),
}


def rows_of(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


def review(desk, button, reason=""):
    desk.fill({"Reason, or your question": reason})
    desk.tap(button)
    expect(desk.page.get_by_role("status")).to_be_visible()


@pytest.mark.parametrize("protocol", PROTOCOL_NAMES)
def test_a_season_from_its_creation_to_its_report(protocol, new_desk, new_tablet):
    season, desk = SEASONS[protocol], new_desk().open()
    desk.tap("New study")
    desk.tap(season.title)
    desk.fill({"Name of the study": f"Saison d’été, {protocol}", **season.settings})
    desk.choose_file(season.register)
    desk.sees(f"{len(season.register.splitlines()) - 1} rows read.")
    desk.tap("Create the study")
    desk.sees("The study is ready.")
    headline = new_desk().open(desk.page.url.removeprefix(desk.url)).page.locator("#headline")
    at_first = headline.inner_text()

    desk.tap("Invite a tablet")
    tablet = new_tablet(desk.url).open("enrol/" + desk.page.inner_text("#invite-code"))
    tablet.page.locator("form input").last.fill("Team A")
    tablet.page.locator("form button").click()
    season.work(tablet)
    expect(headline).not_to_have_text(at_first)
    with_the_record = headline.inner_text()

    desk.tab("Records")
    desk.page.locator(".listed a").click()
    review(desk, "Query", "Is the day right?")
    tablet.sync_bar.get_by_role("button").click()
    tablet.open_record("Question")
    tablet.sees("Is the day right?")
    tablet.tap("Answer")
    tablet.fill({"Your answer": "Not sure"})
    tablet.save()
    expect(headline.page.locator("#waiting")).to_have_text("1")

    desk.tab("Review")
    # A record flagged for its date was waiting already, so the answer may still be on its way.
    wait_until(lambda: "Not sure" in desk.page.reload().text())
    desk.tap("Query or reject…")
    review(desk, "Reject", "Do it again")
    desk.sees("Nothing to review")
    expect(headline).to_have_text(at_first)
    tablet.page.reload()
    tablet.sees("Do it again")

    desk.tab("Records")
    desk.page.locator(".listed", has_text="Rejected").get_by_role("link").click()
    review(desk, "Undo the review")
    expect(headline).to_have_text(with_the_record)

    desk.tab("Export")
    column, value = season.exported
    (row,) = rows_of(desk.download("Download: CSV"))
    assert (row[column], row["author"]) == (value, "Team A")
    assert value.replace(".", ",") in desk.download("Download: CSV for French Excel").decode()
    sheet = load_workbook(io.BytesIO(desk.download("Download: Excel workbook"))).active
    assert value in [str(cell.value) for cell in sheet[2]]
    (feature,) = json.loads(desk.download("Download: GeoJSON"))["features"]
    assert feature["id"] == row["id"]
    if protocol == "traps":
        one_female = b"\n1 1 0;\n"
        assert desk.download("Download: Histories for closed models (.inp)").endswith(one_female)
    report = desk.page.context.new_page()
    report.set_content(desk.download("Download: Report").decode())
    expect(report.locator(".headline")).to_have_text(with_the_record)
    expect(report.locator("h1")).to_have_text(f"Saison d’été, {protocol}")


def test_a_refused_form_keeps_its_file_and_puts_the_cursor_on_the_fault(new_desk):
    desk = new_desk().open("/new/herds")
    desk.fill({"Name of the study": "Zone", "Minimum number of herds": 5000, **JUNE})
    desk.choose_file(HERDS)
    desk.sees("02200000")
    desk.tap("Create the study")
    expect(desk.field("Minimum number of herds")).to_be_focused()
    desk.sees("cannot exceed the maximum")
    assert serious_findings(desk.page) == {}

    desk.fill({"Minimum number of herds": 50})
    desk.page.keyboard.press("Enter")

    desk.sees("50 draws are on the list")


def test_a_day_entered_at_utc_plus_12_is_the_same_at_a_desk_at_utc_minus_8(new_desk, survey):
    record = herd_count(survey.herds[0], recorded_at="2026-06-15T00:30:00+12:00")
    survey.send(record)
    desk = new_desk(timezone_id="Etc/GMT+8").open(f"/studies/{survey.id}/records")
    expect(desk.page.locator(".day")).to_have_text("15 Jun 2026")
    desk.tap(f"Herd {survey.herds[0]}")
    desk.sees("15 Jun 2026")
    # An instant, unlike a day, is shown in the reader's own time.
    received = desk.page.locator("#history time")
    hour = (int(received.get_attribute("datetime")[11:13]) - 8) % 24
    expect(received).to_contain_text(f" {hour:02}:")

    desk.tap("Correct")
    expect(desk.field("Date")).to_have_value("2026-06-15")
    desk.fill({"Animals examined": 31, "Reason for the change": "Recounted"})
    desk.tap("Save")
    expect(desk.page.locator("#history")).to_contain_text("Recounted")

    desk.tab("Export")
    (row,) = rows_of(desk.download("Download: CSV"))
    assert (row["observed_on"], row["animals_examined"]) == ("2026-06-15", "31")


def test_records_are_rejected_in_bulk_by_keyboard_on_a_phone(new_desk, survey):
    survey.send(*(herd_count(herd, infested=1, examined=9000) for herd in survey.herds[:3]))
    desk = new_desk(viewport=PHONE).open(f"/studies/{survey.id}/review")
    desk.sees("These could change the decision")
    expect(desk.page.locator("#bulk")).to_be_hidden()

    desk.field("Select all on this page").press("Space")
    desk.sees("Selected: 3")
    desk.field("Reason, or your question").fill("Test entries")
    for key in ("Tab", "Tab", "Tab", "Enter"):
        desk.page.keyboard.press(key)

    desk.sees("3 records rejected.")
    desk.sees("This survey has reopened.")


def test_a_revoked_tablets_file_is_checked_then_imported(new_desk, new_tablet, survey):
    desk = new_desk().open(f"/studies/{survey.id}/tablets")
    tablet = new_tablet(desk.url).enrol(survey.invite(), "Team A")
    tablet.go_offline()
    count(tablet, survey.herds[0])
    file = tablet.saved_file()
    desk.page.reload()
    desk.page.on("dialog", lambda question: question.accept())
    desk.tap("Revoke")
    desk.sees("The tablet is revoked, and earlier invites no longer work.")

    desk.tab("Export")
    desk.choose_file(file, "handed-over.txt")
    desk.tap("Check without importing")
    desk.sees("1 record can be added.")
    assert survey.counted() == []
    desk.tap("Import")

    desk.sees("1 record added.")
    assert [row["author"] for row in survey.exported()] == ["Team A"]


def test_an_import_unfolds_the_option_that_it_asks_for_and_forgets_another_files_report(
    new_desk, survey
):
    desk = new_desk().open(f"/studies/{survey.id}/files")
    desk.choose_file(b"Ferme;examined;infested;date\nstranger;30;1;03/04/2026")
    desk.tap("Import")
    desk.fill({"Which column is which (--column)": "herd=Ferme"})
    desk.tap("Import")
    expect(desk.page.locator("#waiting")).to_have_text("1")
    assert [row["observed_on"] for row in survey.exported()] == ["2026-04-03"]

    desk.choose_file(b"other", "other.csv")
    expect(desk.page.locator("#import-report")).to_be_empty()


def test_a_logger_file_stays_chosen_while_the_desk_asks_how_to_read_it(new_desk, started):
    study_id = started[0].client.create_study("Cages", "cages", {}, [{"site": "T"}])
    desk = new_desk().open(f"/studies/{study_id}/new/logger_file")
    readings = "".join(f"03/04/2026;{hour}:00;13,1\n" for hour in range(10, 20))
    desk.page.get_by_role("combobox", name="Site").fill("T")
    desk.choose_file(f"date;time;temperature\n{readings}".encode(), "april.csv")
    desk.tap("Save")
    expect(desk.page.locator(".error")).to_contain_text("Choose the date order")

    desk.field("Date order").select_option("day-first")
    desk.tap("Save")

    expect(desk.page.locator("#record")).to_contain_text("april.csv")


def test_a_phone_has_the_actions_above_the_results(new_desk, survey):
    page = new_desk(viewport=PHONE).open(f"/studies/{survey.id}").page
    expect(page.get_by_role("button", name="Invite a tablet")).to_be_in_viewport()


def test_the_results_page_says_when_it_cannot_update_and_then_catches_up(new_desk, survey):
    desk = new_desk().open(f"/studies/{survey.id}")
    desk.page.get_by_text("Methods", exact=True).click()
    desk.page.context.set_offline(True)
    expect(desk.page.locator("#trouble")).to_contain_text("cannot be reached")
    survey.send(*(herd_count(herd, infested=1) for herd in survey.herds[:3]))

    desk.page.context.set_offline(False)

    expect(desk.page.locator("#announcer")).to_contain_text("Stop at draw 3")
    expect(desk.page.locator("#trouble")).to_be_hidden()
    expect(desk.page.get_by_text("Herds are drawn from the register")).to_be_visible()
    # htmx logs each request that could not be sent.
    desk.crashes[:] = [crash for crash in desk.crashes if not crash.startswith("htmx:")]


def test_the_visit_list_prints_without_the_pages_controls(new_desk, survey):
    desk = new_desk().open(f"/studies/{survey.id}/visits")
    desk.page.emulate_media(media="print")
    expect(desk.page.get_by_role("cell", name=survey.herds[0])).to_be_visible()
    expect(desk.page.locator("a, button, input, select").filter(visible=True)).to_have_count(0)
