import json
from contextlib import closing
from pathlib import Path

import pytest

from fieldtally.access.accounts import check_password
from fieldtally.backup.restore import restore
from fieldtally.data_folder import DataFolder
from fieldtally.serving.app import create_app
from fieldtally.studies.results import results_of
from fieldtally_core.reporting.language import ENGLISH

DATA = Path(__file__).parents[2] / "data" / "server"
HELD = json.loads((DATA / "backup-1.json").read_text(encoding="utf-8"))


@pytest.fixture
def old(tmp_path):
    restore(DATA / "backup-1.zip", tmp_path)
    with closing(DataFolder(tmp_path)) as data_folder:
        yield data_folder


def call(data_folder, token, path, body=None):
    method, headers = "POST" if body else "GET", {"Authorization": f"Bearer {token}"}
    client = create_app(data_folder).test_client()
    return client.open(f"/api/v1/studies/{path}", method=method, headers=headers, json=body).json


def test_first_format_opens_with_every_record_and_result(old):
    assert list(old.store.log.studies()) == list(HELD["studies"])
    for study, held in HELD["studies"].items():
        rows = call(old, HELD["api_token"], f"{study}/records")["records"]
        assert [[row["standing"], row["author"], row["record"]] for row in rows] == held["records"]
        assert len(call(old, HELD["api_token"], f"{study}/refused")["refused"]) == held["refused"]
        results = results_of(old, study)
        assert results.decision["status"] == held["status"]
        assert results.document(ENGLISH).headline


def test_its_account_tablet_cursor_draws_and_hand_over_file_still_work(old):
    assert check_password(old, **HELD["account"], address="here").role == "coordinator"
    study, token, cursor = HELD["tablet"].values()
    assert call(old, token, f"{study}/draws")["draws"] == HELD["draws"]
    reply = call(old, token, f"{study}/sync", {"cursor": cursor, "records": []})
    assert (reply["resend"], reply["changes"]) == (False, [])
    file = json.loads((DATA / "handover-1.json").read_text())
    assert call(old, token, f"{study}/handovers", file)["receipts"][0]["status"] == "accepted"


def test_second_hand_over_format_brings_its_photo_and_a_bad_one_fails_nothing_else(old):
    study, token, _ = HELD["tablet"].values()
    file = json.loads((DATA / "handover-2.json").read_text())
    [name] = file["photos"]
    file["photos"] |= {"0" * 64: file["photos"][name], "../x": 7}
    reply = call(old, token, f"{study}/handovers", file)
    assert reply["receipts"][0]["status"] == "accepted"
    assert [one["code"] for one in reply["refused_photos"]] == [
        "photo_misnamed",
        "not_a_photo_name",
    ]
    assert [path.stem for path in old.store.photos.all()] == [name]
    *_, row = call(old, HELD["api_token"], f"{study}/records")["records"]
    assert (row["record"]["extra"], row["record"]["photos"]) == ({"tube": "007"}, [name])
