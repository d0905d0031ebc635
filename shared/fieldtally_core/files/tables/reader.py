"""The steps from a table's file to its rows."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from marshmallow import Schema

from ...records.fields import load
from ...records.problems import InputError
from .body import Body
from .columns import Column, Options, columns_of, nested
from .headers import Match
from .rows import Row, Table
from .sheets import Sheet, sheet_with, sheets_of

_NO_OPTIONS = Options()
_OTHER = "other:"


def read_table(
    content: bytes | Sheet,
    columns: Sequence[Column],
    name: str = "",
    options: Options = _NO_OPTIONS,
) -> Table:
    """Raises `InputError`, led by the file's `name`, where the fault is not in one row."""
    return _read(content, columns, name, options)


def read_objects(
    content: bytes | Sheet, schema: Schema, name: str = "", options: Options = _NO_OPTIONS
) -> Table:
    """As `read_table`, with a column for each field of `schema`, which then loads each row.

    A field's metadata may give `aliases` for its header and, for a choice, `spellings` by value.
    One marked `other_columns` takes the text of every column that no other field reads.
    """
    rest = other_columns_field(schema)
    columns = [column for column in columns_of(schema) if column.name != rest]
    table = _read(content, columns, name, options, keep_others=bool(rest))
    others = [key for key in table.headers if key.startswith(_OTHER)]
    rows, table.rows = table.rows, []
    for row in rows:
        values = nested(row.values, schema)
        if rest and (texts := {key.removeprefix(_OTHER): row[key] for key in others if row[key]}):
            values[rest] = texts
        try:
            table.rows.append(Row(row.number, load(schema, values)))
        except InputError as error:
            table.refuse(row, error.problems)
            if table.full:
                break
    table.problems.sort(key=lambda problem: problem.row)
    return table


def other_columns_field(schema: Schema) -> str | None:
    return next((n for n, spec in schema.fields.items() if "other_columns" in spec.metadata), None)


def _read(
    content: bytes | Sheet,
    columns: Sequence[Column],
    name: str,
    options: Options,
    keep_others: bool = False,
) -> Table:
    try:
        options = options.naming(columns)
        sheets = sheets_of(content, options) if isinstance(content, bytes) else [content]
        header = sheet_with(sheets, columns, options).header(columns, options)
        if keep_others:
            columns = [*columns, *_claim_others(header.match, columns)]
        return replace(Body(header, columns, options).read(columns), name=name)
    except InputError as error:
        raise InputError.of([replace(p, field=p.field or name) for p in error.problems]) from None


def _claim_others(match: Match, columns: Sequence[Column]) -> Iterator[Column]:
    """A text column for each header that `match` has left."""
    # Of two headers for an optional text, such as two phones, the second is kept with the rest.
    spare = {column.name for column in columns if column.type == "text" and not column.required}
    match.doubts = [doubt for doubt in match.doubts if doubt.params.get("name") not in spare]
    for at, title in enumerate(match.headers):
        if title and at not in (*match.positions.values(), *match.date_parts):
            key = _OTHER + title
            key = f"{key} ({at + 1})" if key in match.positions else key
            match.positions[key] = at
            yield Column(key, "text", required=False)
