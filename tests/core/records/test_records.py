import json
from pathlib import Path

import pytest

from fieldtally_core.records.problems import InputError
from fieldtally_core.registry import protocol_named

VECTORS = Path(__file__).parents[3] / "shared/contract/vectors"
FILES = [json.loads(file.read_text("utf-8")) for file in sorted(VECTORS.glob("records*.json"))]
CASES = [
    pytest.param(
        file["protocol"],
        file["base"] | case["change"],
        case["errors"],
        id=f"{file['protocol']}: {case['name']}",
    )
    for file in FILES
    for case in file["cases"]
]
HERD_COUNT = FILES[0]["base"]


def errors_in(protocol, record):
    try:
        protocol_named(protocol).parse(record)
    except InputError as error:
        return {problem.field: problem.code for problem in error.problems}
    return {}


@pytest.mark.parametrize(("protocol", "record", "errors"), CASES)
def test_record_is_refused_for_what_the_shared_vectors_say(protocol, record, errors):
    assert errors_in(protocol, record) == errors


def test_nan_is_not_a_number():
    location = {"latitude": float("nan"), "longitude": 0}
    errors = errors_in("herds", HERD_COUNT | {"location": location})
    assert errors == {"location.latitude": "not_a_number"}


def test_two_spellings_of_a_record_parse_alike():
    data = {"herd": " 02215031 ", "animals_examined": 42.0, "animals_infested": 1}
    respelled = HERD_COUNT | {"id": HERD_COUNT["id"].upper(), "data": data, "observer": None}
    parsed = protocol_named("herds").parse(respelled).to_json()
    assert parsed == HERD_COUNT | {"supersedes": None, "note": ""}
