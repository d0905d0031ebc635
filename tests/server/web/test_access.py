import re

import pytest

from fieldtally.access import accounts
from tests.desk import Desk, words
from tests.survey import count

PASSWORD = "a long password"


def test_the_setup_link_makes_the_first_account_once(data_folder):
    link, desk = f"/setup/{accounts.setup_code(data_folder)}", Desk(data_folder, None)
    assert "at least 10" in desk.submit(link, {"name": "Vet", "password": "short"}, status=422)
    assert "No study is running" in desk.submit(link, {"name": "Vet", "password": PASSWORD})
    assert "used or has expired" in words(Desk(data_folder, None).get(link, 401))


def test_signing_in_leads_to_the_page_wanted_and_signing_out_ends_the_session(data_folder, zone):
    accounts.add_account(data_folder, "Vet", PASSWORD)
    desk = Desk(data_folder, None)
    door = desk.get(f"{zone.path}/records", 303).location
    assert "is wrong" in desk.submit(door, {"name": "Vet", "password": "wrong"}, status=401)
    assert "No record yet" in desk.submit(door, {"name": "Vet", "password": PASSWORD})
    cookie = desk.client.get_cookie("fieldtally")

    desk.submit("/", action="/sign-out")

    desk.client.set_cookie("fieldtally", cookie.value)
    desk.get("/", 303)


@pytest.mark.parametrize("scheme", ["http", "https"])
def test_cookies_are_hidden_from_scripts_and_secure_on_https(data_folder, scheme):
    client = Desk(data_folder, None).client
    for address in ("/sign-in", "/language/fr"):
        cookie = client.get(f"{scheme}://localhost{address}").headers["Set-Cookie"]
        assert "HttpOnly" in cookie
        assert "SameSite=Lax" in cookie
        assert ("Secure" in cookie) == (scheme == "https")


@pytest.mark.parametrize("elsewhere", ["https://example.org/", "//example.org", "/\\example.org"])
def test_no_page_leads_on_to_another_site(desk, elsewhere):
    assert desk.client.get("/language/en", query_string={"next": elsewhere}).location == "/"


def test_a_form_without_its_token_changes_nothing(desk, zone):
    reply = desk.form(f"{zone.path}/settings", "/close")({"csrf_token": ""})
    assert (reply.status_code, zone.state.study.closed) == (400, False)
    assert "nothing was changed" in words(reply)


def test_the_language_switch_lasts_and_returns_to_the_same_page(desk, zone):
    page = f"{zone.path}/records?words=x"
    assert desk.get(desk.link(page, "Français"), 303).location == page
    assert "Pas encore de fiche" in desk.read(page)


def test_a_read_only_account_sees_all_and_is_offered_no_change(data_folder, desk, zone):
    record = zone.send(count(zone.undrawn))
    viewer = Desk(data_folder, "viewer")
    for page in ("", "/review", "/records", f"/records/{record['id']}", "/tablets", "/files"):
        posts = re.findall(
            r'method="post"(?: action="([^"]*)")?', viewer.get(zone.path + page).text
        )
        assert posts == ["/sign-out"]
    assert viewer.form(f"{zone.path}/settings").fields.keys() == {"csrf_token"}
    assert zone.undrawn in viewer.get(f"{zone.path}/exports/csv").text

    reply = viewer.form("/", "/sign-out")(to=f"{zone.path}/invite")

    assert (reply.status_code, data_folder.store.credentials.all("invite")) == (403, [])


def test_a_coordinator_adds_and_removes_accounts(data_folder, desk):
    new = {"name": "Ministry", "password": PASSWORD, "role": "viewer"}
    desk.submit("/accounts", new)
    assert accounts.check_password(data_folder, "Ministry", PASSWORD, "").role == "viewer"
    assert "already has this name" in desk.submit("/accounts", new, status=409)
    desk.submit("/accounts", action="/remove")
    assert [account.role for account in data_folder.store.accounts.all()] == ["coordinator"]


def test_changing_ones_password_takes_the_present_one_and_signs_others_out(data_folder):
    accounts.add_account(data_folder, "Vet", PASSWORD)
    here, there = Desk(data_folder, None), Desk(data_folder, None)
    for desk in (here, there):
        desk.submit("/sign-in", {"name": "Vet", "password": PASSWORD})
    new = {"password": "another long one"}
    refused = here.submit("/accounts", new | {"present": "wrong"}, "/password", status=401)
    assert "not your present password" in refused
    here.submit("/accounts", new | {"present": PASSWORD}, "/password")
    here.get("/")
    there.get("/", 303)


def test_an_api_token_is_shown_once_and_works_until_revoked(desk):
    token = re.search(r"ftc_\S+", desk.submit("/accounts", {"label": "R script"}, "/tokens"))[0]

    def status():
        return desk.client.get(
            "/api/v1/studies", headers={"Authorization": f"Bearer {token}"}
        ).status_code

    assert (status(), token in desk.read("/accounts")) == (200, False)
    desk.submit("/accounts", action="/revoke")
    assert status() == 401


def test_failures_are_pages_outside_the_api_and_json_inside(desk):
    assert "no such study" in words(desk.get("/studies/none", 404))
    assert desk.get("/api/v1/none", 404).json["code"] == "not_found"


@pytest.mark.parametrize(("came_from", "leads_to"), [("/accounts", "/accounts"), ("/tokens", "/")])
def test_the_language_switch_never_leads_to_an_address_that_only_takes_forms(
    desk, came_from, leads_to
):
    desk.client.environ_base["HTTP_REFERER"] = f"http://localhost{came_from}"
    page = desk.form("/accounts", "/tokens")({"label": "Script"})
    assert f'href="/language/fr?next={leads_to}"' in page.text
