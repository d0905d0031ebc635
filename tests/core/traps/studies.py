"""Trapping studies and records for tests."""

import json
import uuid
from pathlib import Path

from fieldtally_core.protocol import Study
from fieldtally_core.records.fields import load
from fieldtally_core.traps.protocol import PROTOCOL

VECTORS = Path(__file__).parents[3] / "shared/contract/vectors"


def vectors(name):
    return json.loads((VECTORS / f"{name}.json").read_text(encoding="utf-8"))


def study_of(register=(), **settings):
    settings = load(PROTOCOL.settings_schema, {"seed": 1, **settings})
    register = [load(PROTOCOL.register_schema, row) for row in register]
    design = PROTOCOL.lay_out(settings, register)
    return Study("grid", "Grid", "traps", settings, register, design)


def record(kind, day, **data):
    """`day` is a date, or a day of November 2026."""
    observed_on = f"2026-11-{day:02}" if isinstance(day, int) else day
    envelope = {"id": str(uuid.uuid4()), "recorded_at": "2026-11-01T09:00:00Z"}
    return PROTOCOL.parse({**envelope, "kind": kind, "observed_on": observed_on, "data": data})


def capture(day, tag, **data):
    return record("capture", day, tag=tag, **data)


def round_(day, **states):
    return record("trap_round", day, **states)


def merge(tag, same_as):
    return record("tag_merge", 28, tag=tag, same_as=same_as, reason="Misread")


def plot(name, use, large_trees=2, day=28, **data):
    data |= {"plot": name, "use": use, "small_trees": 40, "large_trees": large_trees}
    return record("habitat_plot", day, **data)


def estimates_of(study, records):
    return PROTOCOL.estimate(study, sorted(records, key=lambda each: each.id))
