import json
from contextlib import closing
from functools import partial
from pathlib import Path

import pytest

from fieldtally.access.accounts import check_password
from fieldtally.backup.restore import restore
from fieldtally.data_folder import DataFolder
from fieldtally.serving.app import create_app
from fieldtally.studies.results import results_of
from fieldtally_core.reporting.language import ENGLISH

DATA = Path(__file__).parents[2] / "data" / "server"
FORMATS = {
    version: json.loads((DATA / f"backup-{version}.json").read_text(encoding="utf-8"))
    for version in (1, 2)
}
HELD = FORMATS[1]


@pytest.fixture
def version():
    return 1


@pytest.fixture
def old(tmp_path, version):
    restore(DATA / f"backup-{version}.zip", tmp_path)
    with closing(DataFolder(tmp_path)) as data_folder:
        yield data_folder


def call(data_folder, token, path, body=None):
    method, headers = "POST" if body else "GET", {"Authorization": f"Bearer {token}"}
    client = create_app(data_folder).test_client()
    return client.open(f"/api/v1/studies/{path}", method=method, headers=headers, json=body).json


@pytest.mark.parametrize("version", FORMATS)
def test_each_format_opens_with_every_record_and_result(old, version):
    studies = FORMATS[version]["studies"]
    assert list(old.store.log.studies()) == list(studies)
    for study, held in studies.items():
        rows = call(old, HELD["api_token"], f"{study}/records")["records"]
        assert [[row["standing"], row["author"], row["record"]] for row in rows] == held["records"]
        assert len(call(old, HELD["api_token"], f"{study}/refused")["refused"]) == held["refused"]
        results = results_of(old, study)
        assert results.decision["status"] == held["status"]
        assert results.document(ENGLISH).headline


@pytest.mark.parametrize("version", [2])
def test_second_format_keeps_its_farms_photo_deletion_and_limited_token(old):
    held = FORMATS[2]
    token, other = held["limited_token"], held["tablet"]["study"]
    assert call(old, token, held["zone"])["kit"]["farms"] == held["farms"]
    assert [path.stem for path in old.store.photos.all()] == [held["photo"]]
    assert call(old, held["api_token"], held["deleted"])["code"] == "study_deleted"
    get = partial(create_app(old).test_client().get, headers={"Authorization": f"Bearer {token}"})
    assert get(f"/api/v1/studies/{other}/results").status_code == 403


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
