import gzip
import json

import pytest
import requests

from tests.survey import Survey, count

GZIP = {"Content-Encoding": "gzip"}
MEGABYTE = b" " * 2**20


@pytest.fixture(scope="module")
def survey(shared_server):
    return Survey(shared_server)


BAD_BODIES = {
    "empty": (b"", {}, 422, "required"),
    "cut short": (b'{"records": [', {}, 400, "not_json"),
    "not UTF-8": (b'{"records": "\xe9"}', {}, 400, "not_json"),
    "endless number": (b'{"records": [' + b"9" * 5000 + b"]}", {}, 400, "not_json"),
    "a list": (b"[]", {}, 422, "not_an_object"),
    "null": (b"null", {}, 422, "not_an_object"),
    "records not a list": (b'{"records": {}}', {}, 422, "not_a_list"),
    "cursor not text": (b'{"records": [], "cursor": 3}', {}, 422, "not_text"),
    "bad time": (b'{"records": [], "sent_at": "noon"}', {}, 422, "not_a_time"),
    "501 records": (json.dumps({"records": [{}] * 501}).encode(), {}, 413, "too_many"),
    "deep": (b"[" * 100_000, {}, 400, "nested_too_deep"),
    "a million objects": (b"[" + b"{}," * 10**6 + b"0]", {}, 413, "too_many_objects"),
    "false gzip": (b"{}", GZIP, 400, "not_gzip"),
    "cut gzip": (gzip.compress(b'{"records": []}')[:-4], GZIP, 400, "not_gzip"),
    "large once inflated": (gzip.compress(MEGABYTE * 17, 1), GZIP, 413, "body_too_large"),
    "unknown encoding": (b"{}", {"Content-Encoding": "br"}, 415, "unknown_encoding"),
}


@pytest.mark.parametrize("case", BAD_BODIES)
def test_malformed_request_gets_a_json_refusal_that_names_the_cause(survey, case):
    body, headers, status, code = BAD_BODIES[case]
    reply = survey.post(data=body, headers=headers)
    assert (reply.status_code, reply.json()["code"]) == (status, code)
    assert reply.json()["message"]


@pytest.mark.parametrize("chunked", [False, True])
def test_body_past_the_limit_is_refused(survey, chunked):
    reply = survey.post(data=iter([MEGABYTE] * 17) if chunked else MEGABYTE * 17)
    assert (reply.status_code, reply.json()["code"]) == (413, "body_too_large")


def test_deeply_nested_record_fails_alone(survey):
    deep = json.loads("[" * 200 + "]" * 200)
    receipts = survey.send({**count("A"), "data": deep}, count("A")).receipts
    assert [receipt.status for receipt in receipts] == ["rejected", "accepted"]


@pytest.mark.parametrize(
    ("method", "path", "status", "code"),
    [
        ("GET", "/nowhere", 404, "not_found"),
        ("PUT", "/studies", 405, "wrong_method"),
        ("GET", "/studies/none/results", 404, "no_such_study"),
        ("POST", "/studies/none/invites", 404, "no_such_study"),
        ("GET", "/studies/ID/records?limit=many", 422, "not_a_number"),
        ("GET", "/studies/ID/results?brief=maybe", 422, "not_yes_or_no"),
        ("POST", "/studies/ID/tasks/none", 404, "not_found"),
    ],
)
def test_wrong_address_gets_json(survey, method, path, status, code):
    url = f"{survey.server.url}/api/v1{path.replace('ID', survey.id)}"
    reply = requests.request(
        method, url, headers={"Authorization": f"Bearer {survey.server.token}"}
    )
    assert (reply.status_code, reply.json()["code"]) == (status, code)
