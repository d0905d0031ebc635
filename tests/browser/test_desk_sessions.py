"""A session that ends does not empty the form in hand (field fault 43)."""

from contextlib import closing

import pytest
from playwright.sync_api import expect

from fieldtally.access.accounts import add_account
from fieldtally.data_folder import DataFolder
from tests.browser.desk import Coordinator
from tests.browser.herd_survey import HerdSurvey
from tests.running import RunningServer

PASSWORD = "a long password"


@pytest.fixture(scope="module")
def staffed(tmp_path_factory):
    with RunningServer(tmp_path_factory.mktemp("sessions") / "data") as server:
        with closing(DataFolder(server.data)) as folder:
            add_account(folder, "Vet", PASSWORD)
        yield server


@pytest.fixture
def desk(staffed, new_page):
    desk = Coordinator(new_page(), staffed.url).open().sign_in("Vet", PASSWORD)
    yield desk
    assert desk.crashes == []


def sign_in_again(desk):
    desk.sees("what you sent was not saved")
    desk.fill({"Name": "Vet", "Password": PASSWORD})
    desk.page.keyboard.press("Enter")
    desk.sees("What you had typed is back")


def test_settings_come_back_and_still_spare_a_colleagues_change(staffed, desk):
    study = HerdSurvey(staffed).id
    desk.open(f"/studies/{study}/settings").page.fill("#name", "Zone Séno")
    desk.page.check("#settings-approved_only")
    staffed.client.request("PATCH", f"/studies/{study}", {"settings": {"batch": 3}})
    desk.page.context.clear_cookies()
    desk.page.press("#name", "Enter")

    sign_in_again(desk)
    desk.page.press("#name", "Enter")

    expect(desk.page.locator("h1")).to_have_text("Zone Séno")
    expect(desk.page.locator("#unsent")).to_be_hidden()
    settings = staffed.client.request("GET", f"/studies/{study}")["settings"]
    assert (settings["approved_only"], settings["batch"]) == (True, 3)


def test_record_typed_from_paper_comes_back(staffed, desk):
    study = HerdSurvey(staffed).id
    desk.open(f"/studies/{study}/new/herd_count")
    typed = {"data-herd": "007", "data-animals_examined": "41", "data-animals_infested": "2"}
    for name, text in (typed | {"note": "Two\nlines"}).items():
        desk.page.fill(f"#{name}", text)
    desk.page.context.clear_cookies()
    desk.page.press("#data-herd", "Enter")

    sign_in_again(desk)
    with desk.page.expect_navigation():
        desk.page.press("#data-herd", "Enter")

    [stored] = staffed.client.request("GET", f"/studies/{study}/records")["records"]
    assert (stored["record"]["data"]["animals_examined"], stored["record"]["note"]) == (
        41,
        "Two\nlines",
    )


def test_plain_form_comes_back_from_a_failure_without_its_password(desk):
    desk.open("/accounts").page.fill("#name", "Lead")
    desk.page.fill("#password", "never to be kept")
    desk.page.select_option("#role", "limited_coordinator")
    elsewhere = Coordinator(desk.page.context.new_page(), desk.url).open()
    elsewhere.tap("Sign out")
    elsewhere.sign_in("Vet", PASSWORD)
    desk.page.press("#name", "Enter")

    desk.sees("nothing was changed")
    assert "never to be kept" not in desk.page.evaluate("JSON.stringify(sessionStorage)")
    desk.page.locator("main a.button").click()

    expect(desk.page.locator("#name")).to_have_value("Lead")
    expect(desk.page.locator("#role")).to_have_value("limited_coordinator")


def test_form_does_not_come_back_to_another_account(staffed, desk):
    with closing(DataFolder(staffed.data)) as folder:
        add_account(folder, "Colleague", PASSWORD)
    desk.open("/accounts").page.fill("#label", "Vet's script")
    desk.page.context.clear_cookies()
    desk.page.press("#label", "Enter")

    desk.sees("what you sent was not saved")
    desk.fill({"Name": "Colleague", "Password": PASSWORD})
    desk.page.keyboard.press("Enter")

    desk.page.wait_for_url("**/accounts")
    expect(desk.page.locator("#label")).to_have_value("")
