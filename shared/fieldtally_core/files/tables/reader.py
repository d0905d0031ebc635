"""The steps from a table's file to its rows."""

from collections.abc import Sequence
from dataclasses import replace

from marshmallow import Schema

from ...records.fields import load
from ...records.problems import InputError
from .body import Body
from .columns import Column, Options, columns_of, nested
from .rows import Row, Table
from .sheets import sheet_with, sheets_of

_NO_OPTIONS = Options()


def read_table(
    content: bytes, columns: Sequence[Column], name: str = "", options: Options = _NO_OPTIONS
) -> Table:
    """Raises `InputError`, led by the file's `name`, where the fault is not in one row."""
    try:
        options.check_names(columns)
        sheet = sheet_with(sheets_of(content, options), columns, options)
        return replace(
            Body(sheet.header(columns, options), columns, options).read(columns), name=name
        )
    except InputError as error:
        raise InputError.of([replace(p, field=p.field or name) for p in error.problems]) from None


def read_objects(
    content: bytes, schema: Schema, name: str = "", options: Options = _NO_OPTIONS
) -> Table:
    """As `read_table`, with a column for each field of `schema`, which then loads each row.

    A field's metadata may give `aliases` for its header and, for a choice, `spellings` by value.
    """
    table = read_table(content, columns_of(schema), name, options)
    rows, table.rows = table.rows, []
    for row in rows:
        try:
            table.rows.append(Row(row.number, load(schema, nested(row.values, schema))))
        except InputError as error:
            table.refuse(row, error.problems)
            if table.full:
                break
    table.problems.sort(key=lambda problem: problem.row)
    return table
