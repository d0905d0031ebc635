import datetime
import io
import os
import subprocess

import openpyxl
import pytest
import requests

from tests.running import FIELDTALLY
from tests.server.transfer.studies import PLAN, REGISTER, count, csv_rows

FILE = "Cheptel;Date;Examinés;Infestés\n007;22/06/2010;42;1\n".encode("cp1252")


class Remote:
    def __init__(self, server):
        self.server = server
        study = {"name": "Routes", "protocol": "herds", "settings": PLAN, "register": REGISTER}
        self.id = server.client.request("POST", "/studies", study)["id"]

    def call(self, method, path, token=None, language="en", **options):
        headers = {
            "Authorization": f"Bearer {token or self.server.token}",
            "Accept-Language": language,
        }
        url = f"{self.server.url}/api/v1/studies/{self.id}/{path}"
        return requests.request(method, url, headers=headers, timeout=60, **options)

    def run(self, *arguments, **options):
        where = ["--data", str(self.server.data), "--study", self.id]
        return subprocess.run([*FIELDTALLY, *arguments, *where], capture_output=True, **options)


@pytest.fixture
def study(shared_server):
    return Remote(shared_server)


def test_exports_are_downloads_of_their_own_type(study):
    sent = count(note="Séno")
    study.call("POST", "sync", json={"records": [sent]})
    reply = study.call("GET", "export.csv")
    assert reply.headers["Content-Type"] == "text/csv; charset=utf-8"
    assert reply.headers["Content-Disposition"] == "attachment; filename=routes.csv"
    assert reply.content.startswith(b"\xef\xbb\xbfid,")
    assert [(row["id"], row["note"]) for row in csv_rows(reply.content)] == [(sent["id"], "Séno")]
    assert study.call("GET", "export.csv?dialect=fr").content.startswith(b"\xef\xbb\xbfid;")
    assert study.call("GET", "export.geojson").json()["features"][0]["id"] == sent["id"]
    book = openpyxl.load_workbook(io.BytesIO(study.call("GET", "export.xlsx").content))
    assert book.active["A2"].value == sent["id"]


@pytest.mark.parametrize(
    ("method", "path", "status", "code"),
    [
        ("GET", "export.csv?dialect=de", 422, "not_a_choice"),
        ("GET", "export.xlsx?kind=capture", 422, "not_a_choice"),
        ("GET", "downloads/histories.inp", 404, "no_such_format"),
        ("POST", "imports", 422, "file_empty"),
        ("POST", "imports?column=herd", 422, "column_option"),
        ("POST", "imports?observed_on=June", 422, "not_a_date"),
    ],
)
def test_a_bad_request_is_refused_with_its_cause(study, method, path, status, code):
    reply = study.call(method, path)
    assert (reply.status_code, reply.json()["code"]) == (status, code)


def test_a_tablet_can_neither_export_nor_import(study):
    code = study.call("POST", "invites", json={}).json()["code"]
    token = study.server.client.request("POST", "/enrol", {"code": code, "name": "Team A"})["token"]
    assert study.call("GET", "export.csv", token).status_code == 403
    assert study.call("POST", "imports", token, data=FILE).status_code == 403


def test_a_file_is_imported_as_the_body_or_from_a_form(study):
    tried = study.call("POST", "imports?dry_run=true", data=FILE).json()
    assert (tried["new"], tried["stored"]) == (1, False)
    assert study.call("POST", "imports", files={"file": ("x.csv", FILE)}).json()["new"] == 1
    assert study.call("POST", "imports", data=FILE).json()["duplicates"] == 1


def test_bad_rows_are_listed_in_the_language_asked_for(study):
    reply = study.call("POST", "imports", language="fr", data=FILE + b"H2;22/06/2010;x;0\n")
    assert (reply.status_code, reply.json()["code"]) == (422, "rows_refused")
    [error] = reply.json()["errors"]
    assert (error["row"], error["field"], error["value"]) == (3, "Examinés", "x")
    assert "1 ligne pose problème" in reply.json()["message"]


def test_the_command_imports_while_the_server_runs(study, tmp_path):
    (tmp_path / "old.csv").write_bytes(FILE)
    assert study.run("import", tmp_path / "old.csv").stdout.strip() == b"1 record added."
    [found] = study.call("GET", "records").json()["records"]
    assert found["record"]["data"]["herd"] == "007"


def test_a_day_entered_at_utc_plus_12_is_the_same_exported_at_utc_minus_8(study, tmp_path):
    sent = count(observed_on="2026-06-15", recorded_at="2026-06-15T00:30:00+12:00")
    study.call("POST", "sync", json={"records": [sent]})
    far_west = os.environ | {"TZ": "WEST+8"}
    assert csv_rows(study.run("export", env=far_west).stdout)[0]["observed_on"] == "2026-06-15"
    study.run("export", tmp_path / "out.xlsx", env=far_west, check=True)
    day = openpyxl.load_workbook(tmp_path / "out.xlsx").active["C2"].value
    assert day == datetime.datetime(2026, 6, 15)
