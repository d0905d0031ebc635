"""A study's register of herds, traps or sites: its example file, its preview and its copy."""

from collections.abc import Sequence
from dataclasses import dataclass

from flask import Response, render_template, request
from marshmallow import Schema

from fieldtally_core.files.tables import Table, read_objects
from fieldtally_core.protocol import Protocol
from fieldtally_core.records.problems import InputError, Json, Problem
from fieldtally_core.registry import PROTOCOL_NAMES, protocol_named

from ..base.errors import NotFound
from ..http.attachment import attachment
from ..http.context import data_folder
from ..transfer.csv_export import csv_lines
from ..transfer.exports import MEDIA_TYPES, Download
from .blueprint import COORDINATOR, READERS, Pages, Reply
from .forms import Form
from .uploads import options_form, read_options, uploaded
from .values import field_label, value_text
from .words import language

pages = Pages("registers")

_ROWS_SHOWN = 5
_PROBLEMS_SHOWN = 10


@dataclass(frozen=True)
class Sample:
    """A register's size and first rows."""

    size: int
    columns: list[str]
    rows: list[list[str]]


@pages.on("POST", "/registers/<protocol_name>/preview", allow=COORDINATOR)
def preview(protocol_name: str) -> Reply:
    protocol, options = known_protocol(protocol_name), options_form()
    options.fill(request.form)
    try:
        table = _table(protocol, options)
        if table and not table.problems:
            table.checked()
    except InputError as error:
        return render_template(
            "register_preview.html", table=None, faults=_sentences(error.problems)
        )
    return render_template(
        "register_preview.html",
        table=table,
        faults=_sentences(table.problems[:_PROBLEMS_SHOWN] if table else []),
        sample=table and sample(protocol, [row.values for row in table.rows]),
    )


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
        table = _table(protocol, options)
        return [row.values for row in table.checked()] if table else None
    except InputError as error:
        raise InputError("register_unread", cause=error.message(language())) from None


def sample(protocol: Protocol, register: Sequence[Json]) -> Sample:
    first = register[:_ROWS_SHOWN]
    names = [name for name in protocol.register_schema.fields if any(name in row for row in first)]
    rows = [[value_text(name, row.get(name)) for name in names] for row in first]
    return Sample(len(register), [field_label(name) for name in names], rows)


def example_text(protocol: Protocol) -> str:
    schema = protocol.register_schema
    return b"".join(csv_lines(list(schema.fields), _examples(schema), language().language)).decode(
        "utf-8-sig"
    )


def _table(protocol: Protocol, options: Form) -> Table | None:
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
    lines = csv_lines(list(schema.fields), rows, language().language)
    return attachment(Download(file_name, MEDIA_TYPES["csv"], iter([b"".join(lines)])))


def _sentences(problems: Sequence[Problem]) -> list[str]:
    return [problem.sentence(language()) for problem in problems]
