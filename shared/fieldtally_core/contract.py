"""Exports the records' JSON Schemas, which the tablet validates with: `make contract`."""

import json
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from marshmallow import Schema, fields

from .records.problems import Json
from .records.record import COMMON_KINDS, Kind, RecordSchema
from .registry import PROTOCOL_NAMES, protocol_named

_TYPES: dict[type, str] = {
    fields.Boolean: "boolean",
    fields.Integer: "integer",
    fields.Float: "number",
    fields.String: "string",
    fields.List: "array",
}
_KEYWORDS = (
    "type", "minimum", "maximum", "minLength", "maxLength", "maxItems", "pattern", "format", "enum",
)  # fmt: skip


def json_schema(schema: Schema) -> Json:
    return {
        "type": "object",
        "properties": {name: _property(field) for name, field in schema.fields.items()},
        "required": [name for name, field in schema.fields.items() if field.required],
        "additionalProperties": False,
    }


def _property(field: fields.Field[Any]) -> Json:
    if isinstance(field, fields.Nested):
        described = json_schema(field.schema)
    else:
        types = [name for base, name in _TYPES.items() if isinstance(field, base)]
        described = {"type": types[0]} if types else {}
    described |= {word: field.metadata[word] for word in _KEYWORDS if word in field.metadata}
    if isinstance(field, fields.List):
        described["items"] = _property(field.inner)
    if field.allow_none:
        described["type"] = [described["type"], "null"]
        if "enum" in described:
            described["enum"] = [*described["enum"], None]
    return described


def _by_kind(kinds: Mapping[str, Kind]) -> Json:
    return {name: json_schema(kind.schema) for name, kind in kinds.items()}


def contract_files() -> dict[str, str]:
    """The text of each file in `shared/contract/schemas`."""
    files = {"record": json_schema(RecordSchema()), "common": _by_kind(COMMON_KINDS)}
    files |= {name: _by_kind(protocol_named(name).own_kinds) for name in PROTOCOL_NAMES}
    return {f"{name}.json": json.dumps(body, indent=2) + "\n" for name, body in files.items()}


if __name__ == "__main__":
    for file_name, text in contract_files().items():
        (Path(sys.argv[1]) / file_name).write_text(text, encoding="utf-8")
