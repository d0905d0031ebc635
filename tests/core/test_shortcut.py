import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fieldtally_core.contract import json_schema
from fieldtally_core.fields import load
from fieldtally_core.problems import InputError
from fieldtally_core.records import RecordSchema
from fieldtally_core.registry import PROTOCOL_NAMES, protocol_named
from fieldtally_core.shortcut import load_quickly

SCHEMAS = {"record": RecordSchema()} | {
    name: kind.schema
    for protocol in PROTOCOL_NAMES
    for name, kind in protocol_named(protocol).kinds.items()
}
ODD = st.sampled_from([None, "", " a ", -1, 2.0, 2.5, float("nan"), True, [], {}, "\x00"])
FORMATS = {
    "uuid": st.uuids().map(str),
    "date": st.dates().map(str),
    "date-time": st.just("2026-06-15T09:12:00+03:00"),
}


def fitting(shape):
    """Values that pass the field's own checks, most of the time."""
    kind = shape["type"] if isinstance(shape["type"], str) else shape["type"][0]
    if "enum" in shape:
        return st.sampled_from(shape["enum"])
    if kind == "object":
        parts = {name: fitting(part) for name, part in shape.get("properties", {}).items()}
        required = {name: parts.pop(name) for name in shape.get("required", ())}
        return st.fixed_dictionaries(required, optional=parts)
    if kind == "array":
        return st.lists(fitting(shape["items"]), max_size=2)
    if kind in ("integer", "number"):
        return st.integers(0, 5).map(lambda step: shape["minimum"] + step)
    return st.booleans() if kind == "boolean" else FORMATS.get(shape.get("format"), st.just("A1"))


def outcome(loader, schema, raw):
    try:
        return repr(loader(schema, raw))
    except InputError as error:
        return error.problems


@pytest.mark.parametrize("name", SCHEMAS)
@given(data=st.data())
@settings(max_examples=40, derandomize=True, deadline=None, database=None)
def test_shortcut_gives_what_marshmallow_gives(name, data):
    schema = SCHEMAS[name]
    raw = data.draw(fitting(json_schema(schema)))
    field = data.draw(st.sampled_from([*schema.fields, "unknown"]))
    without = {key: value for key, value in raw.items() if key != field}
    for variant in (raw, without, {**raw, field: data.draw(ODD)}):
        assert outcome(load_quickly, schema, variant) == outcome(load, schema, variant)
