"""A study's register of herds, traps or sites: as it is sent, its example and its copy."""

from collections.abc import Sequence
from dataclasses import dataclass

from flask import Response, request
from marshmallow import Schema

from fieldtally_core.files.tables import Table, read_objects
from fieldtally_core.files.tables.reader import other_columns_field
from fieldtally_core.protocol import Protocol
from fieldtally_core.records.problems import InputError, Json
from fieldtally_core.registry import PROTOCOL_NAMES, protocol_named

from ..base.errors import NotFound
from ..http.attachment import attachment
from ..http.context import data_folder
from ..transfer.csv_export import csv_lines
from ..transfer.exports import MEDIA_TYPES, Download
from .blueprint import READERS, Pages, Reply
from .forms import Form
from .uploads import read_options, uploaded
from .values import field_label, value_text
from .words import language

pages = Pages("registers")

_ROWS_SHOWN = 5


@dataclass(frozen=True)
class Sample:
    """A register's size and first rows."""

    size: int
    columns: list[str]
    rows: list[list[str]]


@pages.on("GET", "/registers/<protocol_name>/example.csv", allow=READERS)
def example(protocol_name: str) -> Reply:
    schema = known_protocol(protocol_name).register_schema
    return _csv(f"{protocol_name}-example.csv", schema, _examples(schema))


@pages.on("GET", "/studies/<study_id>/register.csv", allow=READERS)
def copy(study_id: str) -> Reply:
    with data_folder().states.reading(study_id) as state:
        schema, register = state.protocol.register_schema, state.study.register
    return _csv("register.csv", schema, register)


def known_protocol(name: str) -> Protocol:
    if name not in PROTOCOL_NAMES:
        raise NotFound("not_found")
    return protocol_named(name)


def sent_register(protocol: Protocol, options: Form) -> list[Json] | None:
    """None if the form has neither a file nor typed rows. Raises `InputError`."""
    try:
        table = sent_table(protocol, options)
        return [row.values for row in table.checked()] if table else None
    except InputError as error:
        raise InputError("register_unread", cause=error.message(language())) from None


def sample(protocol: Protocol, register: Sequence[Json]) -> Sample:
    schema = protocol.register_schema
    names, first = _spread(schema, register[:_ROWS_SHOWN])
    names = [name for name in names if any(name in row for row in first)]
    rows = [[value_text(name, row.get(name)) for name in names] for row in first]
    labels = [field_label(name) if name in schema.fields else name for name in names]
    return Sample(len(register), labels, rows)


def example_text(protocol: Protocol) -> str:
    schema = protocol.register_schema
    return _csv_text(schema, _examples(schema)).decode("utf-8-sig")


def sent_table(protocol: Protocol, options: Form) -> Table | None:
    content = uploaded()
    if content is None and not (content := request.form.get("rows", "").strip().encode()):
        return None
    return read_objects(content, protocol.register_schema, options=read_options(options))


def _examples(schema: Schema) -> list[Json]:
    columns = {name: spec.metadata.get("examples", ()) for name, spec in schema.fields.items()}
    return [
        {name: values[at] for name, values in columns.items() if at < len(values)}
        for at in range(max(map(len, columns.values())))
    ]


def _csv(file_name: str, schema: Schema, rows: Sequence[Json]) -> Response:
    return attachment(Download(file_name, MEDIA_TYPES["csv"], iter([_csv_text(schema, rows)])))


def _csv_text(schema: Schema, rows: Sequence[Json]) -> bytes:
    return b"".join(csv_lines(*_spread(schema, rows), language().language))


def _spread(schema: Schema, register: Sequence[Json]) -> tuple[list[str], list[Json]]:
    """The columns and rows, with a file's other columns each under its own header again."""
    rest = other_columns_field(schema)
    names = dict.fromkeys(name for name in schema.fields if name != rest)
    rows = []
    for row in register:
        others = {
            f"{header} (2)" if header in schema.fields and header != rest else header: text
            for header, text in row.get(rest or "", {}).items()
        }
        names |= dict.fromkeys(others)
        rows.append({name: row[name] for name in row if name != rest} | others)
    return list(names), rows
