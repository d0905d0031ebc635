"""Generated requests, well-formed and not, against the published description."""

import hypothesis
import pytest
import requests
import schemathesis
from schemathesis.specs.openapi.checks import response_schema_conformance

from tests.running import RunningServer
from tests.survey import Survey


@pytest.fixture(scope="module")
def fuzzed(tmp_path_factory):
    # Its own server: wrong invite codes would get the other tests' address throttled.
    with RunningServer(tmp_path_factory.mktemp("fuzzed") / "data") as server:
        survey = Survey(server)
        survey.send(*survey.counts("APA"))
        yield survey
        assert "Traceback" not in server.log.read_text()


@pytest.fixture(scope="module")
def description(fuzzed):
    config = schemathesis.Config.from_dict({"seed": 1, "generation": {"mode": "all"}})
    return schemathesis.openapi.from_url(f"{fuzzed.server.url}/api/v1/openapi.json", config=config)


def test_description_has_the_fixed_routes(fuzzed):
    paths = requests.get(f"{fuzzed.server.url}/api/v1/openapi.json", timeout=60).json()["paths"]
    in_study = ["draws", "invites", "sync", "results", "export.csv"]
    fixed = ["health", "studies", "enrol", *(f"studies/{{study_id}}/{name}" for name in in_study)]
    assert {f"/api/v1/{route}" for route in fixed} <= set(paths)


def test_no_request_gets_a_500_or_a_reply_outside_the_description(fuzzed, description):
    headers = {"Authorization": f"Bearer {fuzzed.server.token}"}
    checks = [schemathesis.checks.not_a_server_error, response_schema_conformance]
    statuses = set()
    for operation in (found.ok() for found in description.get_all_operations()):
        modes = schemathesis.GenerationMode

        @hypothesis.given(
            operation.as_strategy(generation_mode=modes.POSITIVE)
            | operation.as_strategy(generation_mode=modes.NEGATIVE),
            hypothesis.strategies.integers(0, 4),
        )
        @hypothesis.settings(
            max_examples=30 if operation.body else 8,
            derandomize=True,
            deadline=None,
            database=None,
            suppress_health_check=list(hypothesis.HealthCheck),
        )
        def probe(case, aim):
            if aim and "study_id" in (case.path_parameters or {}):
                case.path_parameters["study_id"] = fuzzed.id
            reply = case.call(headers=headers, timeout=60)
            statuses.add(reply.status_code)
            case.validate_response(reply, checks=checks)

        probe()
    assert {200, 201, 401, 404, 422} <= statuses
