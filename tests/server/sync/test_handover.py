import hashlib
import hmac
import json

import pytest
import requests

from tests.survey import Survey, count


class Stranded:
    """A tablet that cannot reach the server, and writes its file as docs/api.md describes."""

    def __init__(self, survey):
        body = {"code": survey.coordinator.invite(survey.id), "name": "Team far"}
        self.enrolment = survey.coordinator.request("POST", "/enrol", body)
        self.id = self.enrolment["tablet_id"]

    def file(self, *records):
        study, payload = self.enrolment["study_id"], json.dumps(records)
        message = f"{study}\n{self.id}\n{payload}".encode()
        return {
            "format": "fieldtally-handover",
            "version": 1,
            "study": study,
            "tablet": self.id,
            "name": "Team far",
            "payload": payload,
            "seal": hmac.new(
                self.enrolment["seal_key"].encode(), message, hashlib.sha256
            ).hexdigest(),
        }


@pytest.fixture
def stranded(survey):
    return Stranded(survey)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_file_that_a_text_editor_saved_again_still_imports(survey, stranded, encoding):
    record = count("Séno")
    text = json.dumps(stranded.file(record), indent=2, ensure_ascii=False)
    headers = {"Authorization": f"Bearer {survey.coordinator.token}"}
    url = f"{survey.coordinator.url}/api/v1{survey.path}/imports"
    assert requests.post(url, text.encode(encoding), headers=headers, timeout=60).json()["new"] == 1
    assert survey.stored()[record["id"]]["author"] == "Team far"


def test_carried_records_arrive_once_under_their_own_tablets_name(survey, stranded):
    file = stranded.file(*(count(f"herd {n}") for n in range(501))) | {"name": "Somebody else"}
    for status in ("accepted", "duplicate"):
        receipts = survey.post("/handovers", json=file).json()["receipts"]
        assert [receipt["status"] for receipt in receipts] == [status] * 501
    assert {row["author"] for row in survey.stored().values()} == {"Team far"}


def test_carrier_cannot_alter_the_file_or_seal_one_for_another(survey, stranded, shared_server):
    file = stranded.file(count("A"))
    refusals = {
        "bad_seal": file | {"payload": file["payload"].replace('"A"', '"B"')},
        "handover_other_study": Stranded(Survey(shared_server)).file(count("A")),
    }
    for code, forged in refusals.items():
        assert survey.post("/handovers", json=forged).json()["code"] == code
    borrowed = Stranded(survey).file(count("A")) | {"tablet": stranded.id}
    assert survey.post("/handovers", json=borrowed).json()["code"] == "bad_seal"
    assert survey.stored() == {}


def test_only_a_coordinator_rescues_a_revoked_tablets_records(survey, stranded):
    survey.coordinator.request("DELETE", f"{survey.path}/tablets/{stranded.id}")
    file = stranded.file(count("A"))
    assert survey.post("/handovers", json=file).status_code == 403
    assert survey.post("/handovers", token=survey.server.token, json=file).ok
    assert [row["author"] for row in survey.stored().values()] == ["Team far"]


def test_file_of_a_newer_format_is_refused(survey, stranded):
    reply = survey.post("/handovers", json=stranded.file(count("A")) | {"version": 3})
    assert reply.json()["code"] == "handover_newer"
