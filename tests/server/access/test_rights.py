"""Rights follow the account, and whatever is revoked leaves no way in (field fault 42)."""

import re
import sqlite3
from contextlib import closing

import pytest
from click.testing import CliRunner
from sqlite_utils import Database

from fieldtally.access import accounts, enrolment
from fieldtally.base.errors import Conflict
from fieldtally.cli import fieldtally
from fieldtally.data_folder import DataFolder
from fieldtally.store.credentials import hashed
from fieldtally.store.migrations import migrations
from tests.desk import Desk, Zone, words
from tests.survey import PLAN, REGISTER

PASSWORD = "seven brown cows"


class Lead:
    """A coordinator of one zone, with a token, and an invite made on a page and another by it."""

    def __init__(self, data_folder, zone):
        self.id = accounts.add_account(data_folder, "Lead", PASSWORD, "coordinator", [zone.id]).id
        self.desk = Desk(data_folder, None)
        self.desk.submit("/sign-in", {"name": "Lead", "password": PASSWORD})
        made = self.desk.submit("/accounts", {"label": "R script"}, "/tokens")
        self.token = re.search(r"ftc_\S+", made)[0]
        page = self.desk.form(f"{zone.path}/tablets", "/invite")().text
        self.codes = [
            re.search(r'id="invite-code">(.*?)<', page)[1],
            self.api("POST", f"{zone.path}/invites").json["code"],
        ]

    def api(self, method, path, body=None):
        headers = {"Authorization": f"Bearer {self.token}"}
        return self.desk.client.open(f"/api/v1{path}", method=method, json=body, headers=headers)

    def enrolments(self):
        return [
            self.desk.client.post("/api/v1/enrol", json={"code": code, "name": code}).status_code
            for code in self.codes
        ]


@pytest.fixture
def lead(data_folder, desk, zone):
    return Lead(data_folder, zone)


def test_revoked_tablet_cannot_rejoin_by_any_earlier_link(data_folder, desk, zone, lead):
    elsewhere = enrolment.invite(data_folder, Zone(data_folder).id).code
    assert lead.enrolments() == [201, 201]
    desk.submit(f"{zone.path}/tablets", action="/revoke")
    lead.codes += [elsewhere, lead.api("POST", f"{zone.path}/invites").json["code"]]
    assert lead.enrolments() == [401, 401, 201, 201]


def test_removed_coordinators_token_and_invites_end(desk, zone, lead):
    assert "R script Owner: Lead" in desk.read("/accounts")
    desk.submit("/accounts", action="/remove")
    assert (lead.api("GET", "/studies").status_code, lead.enrolments()) == (401, [401, 401])
    assert "R script" not in desk.read("/accounts")


def test_revoked_tokens_invites_end(lead):
    lead.desk.submit("/accounts", action="/revoke")
    assert lead.enrolments() == [201, 401]


@pytest.mark.parametrize(
    ("change", "reads"), [({"role": "limited_viewer"}, 200), ({"study": []}, 403)]
)
def test_rights_taken_away_are_taken_from_tokens_and_invites(desk, zone, lead, change, reads):
    desk.submit("/accounts", change, "/rights")
    assert lead.api("GET", zone.path).status_code == reads
    assert lead.api("PATCH", zone.path, {"name": "Mine"}).status_code == 403
    assert lead.enrolments() == [401, 401]


def test_invites_are_listed_and_cancelled_one_at_a_time(desk, zone, lead):
    listed = lead.api("GET", f"{zone.path}/invites").json["invites"]
    assert [(one["made_by"], one["uses_left"]) for one in listed] == [
        ("Lead", 10),
        ("R script", 10),
    ]
    desk.submit(f"{zone.path}/tablets", action="/cancel")
    assert lead.enrolments() == [401, 201]
    assert lead.api("DELETE", f"{zone.path}/invites/{listed[1]['id']}").status_code == 204
    assert lead.enrolments() == [401, 401]


def test_study_that_a_limited_coordinator_starts_is_theirs_even_after_a_stale_form(desk, lead):
    opened_before = desk.form("/accounts", "/rights")
    study = {"name": "New", "protocol": "herds", "settings": PLAN, "register": REGISTER[:30]}
    lead.api("POST", "/studies", study)
    opened_before()
    assert [one["name"] for one in lead.api("GET", "/studies").json["studies"]] == ["Zone", "New"]


def test_limited_coordinator_has_no_hold_on_other_accounts_or_their_tokens(data_folder, desk, lead):
    desk.submit("/accounts", {"label": "Ministry"}, "/tokens")
    theirs = data_folder.store.credentials.all("api_token")[-1]
    assert not re.search("Ministry|The coordinator", lead.desk.read("/accounts"))
    send = lead.desk.form("/accounts", "/tokens")
    assert send(to=f"/tokens/{theirs.hash}/revoke").status_code == 404
    refused = send({"label": "Wider", "owner": theirs.owner})
    assert "Only an administrator" in words(refused)
    assert len(data_folder.store.credentials.all("api_token")) == 2


def test_last_administrator_stays_one(data_folder, lead):
    with pytest.raises(Conflict):
        accounts.remove_account(data_folder, "coordinator")
    with pytest.raises(Conflict):
        accounts.set_rights(data_folder, "coordinator", "coordinator", [])
    assert data_folder.store.accounts.get("coordinator").studies is None


def test_command_makes_read_only_and_owned_tokens(data_folder, zone, lead):
    def made(*options):
        outcome = CliRunner().invoke(
            fieldtally, ["token", "--data", str(data_folder.path), *options]
        )
        actor = accounts.token_actor(data_folder, outcome.stdout.strip())
        return actor and (actor.role, actor.studies)

    assert made() == ("coordinator", None)
    assert made("--read-only") == ("viewer", None)
    assert made("--owner", "lead") == ("coordinator", {zone.id})
    assert made("--owner", "nobody") is None


def test_accounts_and_tokens_of_database_1_keep_their_rights(tmp_path):
    (tmp_path / "server.key").write_text("0" * 64)
    with closing(sqlite3.connect(tmp_path / "fieldtally.db", isolation_level=None)) as old:
        db = Database(old)
        migrations.apply(db, stop_before=migrations.pending(db)[1].name)
        for role in ("coordinator", "viewer"):
            old.execute("INSERT INTO accounts VALUES (?, ?, ?, '', '2026')", [role] * 3)
        old.execute(
            "INSERT INTO passes VALUES (?, 'api_token', 'R', '', NULL, NULL)", [hashed("t")]
        )
    with closing(DataFolder(tmp_path)) as folder:
        known = accounts.owners(folder)
        assert accounts.token_actor(folder, "t").is_administrator
        assert known["coordinator"].is_administrator
        assert (known["viewer"].role, known["viewer"].reaches("any")) == ("viewer", True)
