"""Herd studies and records for tests, and the committed references."""

import json
import uuid
from pathlib import Path

import pytest

from fieldtally_core.herds.protocol import PROTOCOL
from fieldtally_core.protocol import Study
from fieldtally_core.records.fields import load

ROOT = Path(__file__).parents[3]


def read_json(path):
    return json.loads((ROOT / path).read_text(encoding="utf-8"))


DECISIONS = [
    *read_json("shared/contract/vectors/herd_decisions.json"),
    *read_json("shared/contract/vectors/herd_settled.json"),
]
RECORD_SETS = read_json("shared/contract/vectors/herd_records.json")
CURVES = [
    *read_json("tests/data/herds/curves.json"),
    *read_json("tests/data/herds/settled_curves.json"),
]


def to_a_millionth(expected):
    if isinstance(expected, dict):
        return {name: to_a_millionth(value) for name, value in expected.items()}
    return pytest.approx(expected, rel=1e-6) if isinstance(expected, float) else expected


def as_referenced(found, reference):
    """Without the keys that a reference predates."""
    newer = {"settled"} if "status" in found else found.keys()
    return {name: found[name] for name in found if name in reference or name not in newer}


def assert_matches(found, reference):
    assert as_referenced(found, reference) == to_a_millionth(reference)


def study_of(stream, undrawn=(), villages=None, **settings):
    """A study whose draws are given, not random."""
    settings = load(PROTOCOL.settings_schema, {"min_herds": 3, "max_herds": 6, **settings})
    register = [
        {"herd": herd, "village": (villages or {}).get(herd, "")}
        for herd in dict.fromkeys([*stream, *undrawn])
    ]
    return Study("zone", "Zone", "herds", settings, register, {"draws": list(stream)})


def record(kind, day="2026-06-15", **data):
    return PROTOCOL.parse(
        {
            "id": str(uuid.uuid4()),
            "kind": kind,
            "observed_on": day,
            "recorded_at": "2026-06-15T09:00:00Z",
            "data": data,
        }
    )


def count(herd, infested=0, examined=30, day="2026-06-15"):
    return record(
        "herd_count", day, herd=herd, animals_examined=examined, animals_infested=infested
    )


def unexamined(herd):
    return record("herd_unexamined", herd=herd, reason="owner_absent")


def exclusion(herd):
    return record("herd_exclusion", herd=herd, reason="Sold")


def as_options(plan):
    return [f"--{name.replace('_', '-')}={value}" for name, value in plan.items()]
