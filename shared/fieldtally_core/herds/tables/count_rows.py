"""Herd counts as the rows of a table, whose counts are blank where no visit was made."""

from collections.abc import Sequence

from ...files.spelling import is_spoilt
from ...files.tables import Column, Row, Table
from ...records.fields import load
from ...records.problems import InputError, Json, Problem
from ..records.kinds import HEADERS, HerdCountSchema, herd_key

COUNT_FIELDS = ("animals_examined", "animals_infested")
_SCHEMA = HerdCountSchema()
COUNT_COLUMNS = (
    Column("herd", "id", HEADERS["herd"]),
    *(Column(name, "whole", HEADERS[name], blank=True) for name in COUNT_FIELDS),
)
RECORD_COLUMNS = tuple(Column(name, "text", required=False) for name in ("id", "recorded_at"))


def lists_records(table: Table) -> bool:
    """Whether a table read with `RECORD_COLUMNS` is one of a study's own, with a row a record."""
    return all(column.name in table.headers for column in RECORD_COLUMNS)


def setting_columns(prefix: str, names: Sequence[str]) -> list[Column]:
    """In which a study's table states its settings, on every row."""
    return [
        Column(f"{prefix}_{name}", "text" if name == "stop_when" else "decimal", required=False)
        for name in names
    ]


def stated_settings(table: Table, columns: Sequence[Column]) -> Json:
    """Raises `InputError` if rows disagree, as when two studies' tables have been joined."""
    stated = {}
    for column in columns:
        values = {row[column.name] for row in table.rows} - {None}
        if len(values) > 1:
            raise InputError("herd_settings_differ", table.name, name=column.name)
        if values:
            stated[column.name.partition("_")[2]] = values.pop()
    return stated


def counted_rows(table: Table, same: Sequence[str] = ()) -> list[Row]:
    """The rows that hold a possible count. Faulty ones become problems of the table.

    Rows of one herd that agree in the columns `same` must agree on whether it is infested.
    """
    counted = []
    first: dict[tuple[str, ...], Row] = {}
    for row in table.rows:
        if problems := _faults(row):
            table.refuse(row, problems)
        elif row["animals_infested"] is not None:
            counted.append(row)
            earlier = first.setdefault((herd_key(row["herd"]), *(row[name] for name in same)), row)
            if bool(earlier["animals_infested"]) != bool(row["animals_infested"]):
                table.refuse(row, [Problem("herd_rows_disagree", "herd", {"row": earlier.number})])
    return counted


def _faults(row: Row) -> Sequence[Problem]:
    if is_spoilt(row["herd"]):
        # Rounding can give two herds one number, and so one result.
        return [Problem("herd_number_spoilt", "herd", {"herd": row["herd"]})]
    blank = [name for name in COUNT_FIELDS if row[name] is None]
    if len(blank) == 1:
        return [Problem("herd_half_counted", blank[0])]
    try:
        if not blank:
            load(_SCHEMA, {name: row[name] for name in ("herd", *COUNT_FIELDS)})
    except InputError as error:
        return error.problems
    return []
