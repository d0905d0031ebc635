"""Rows as a workbook, a sheet a kind: ids are text, counts numbers and days dates."""

import datetime
import math
import re
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, suppress
from typing import IO, Any, NamedTuple

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from fieldtally_core.files.formulas import escape
from fieldtally_core.files.tables.columns import Column
from fieldtally_core.records.fields import Day
from fieldtally_core.records.problems import Json

from .csv_export import as_json

# A cell holds 32,767 UTF-16 units, and a character may take two.
_CELL_LENGTH = 16_000
_BLOCK = 2**16
_FIRST_DATE = "1905"
_LOST_IN_XML = re.compile("\r|_(?=x[0-9A-Fa-f]{4}_)")
_WIDTHS = {"id": 38, "note": 30, "recorded_at": 26}


class Sheet(NamedTuple):
    name: str
    columns: Sequence[Column]
    rows: Callable[[], Iterable[Json]]


def xlsx_blocks(sheets: Iterable[Sheet]) -> Iterator[bytes]:
    """openpyxl spools to disk, so memory stays flat. A full disk fails here, not half-way out."""
    book = Workbook(write_only=True)
    for sheet in sheets:
        _write(book.create_sheet(sheet.name[:31]), sheet)
    with ExitStack() as on_failure:
        file = on_failure.enter_context(tempfile.TemporaryFile())
        book.save(file)
        on_failure.pop_all()
    return _blocks(file)


def _blocks(file: IO[bytes]) -> Iterator[bytes]:
    with file:
        file.seek(0)
        while block := file.read(_BLOCK):
            yield block


def _write(page: Any, sheet: Sheet) -> None:
    spans = _spans(sheet)
    titles = [
        f"{column.name} …{part + 1}" if part else column.name
        for column in sheet.columns
        for part in range(spans[column.name])
    ]
    page.freeze_panes = "A2"
    header = [WriteOnlyCell(page, title) for title in titles]
    for number, (title, cell) in enumerate(zip(titles, header, strict=True), 1):
        cell.font = Font(bold=True)
        width = _WIDTHS.get(title, max(len(title) + 2, 12))
        page.column_dimensions[get_column_letter(number)].width = width
    page.append(header)
    for row in sheet.rows():
        page.append(
            [
                cell
                for column in sheet.columns
                for cell in _cells(page, column, row.get(column.name), spans[column.name])
            ]
        )


def _spans(sheet: Sheet) -> dict[str, int]:
    """How many cells each column needs: a logger's file can be too long for one."""
    spans = dict.fromkeys((column.name for column in sheet.columns), 1)
    for row in sheet.rows():
        for name, value in row.items():
            if isinstance(value, str | list | dict):
                spans[name] = max(spans[name], math.ceil(len(_spelled(value)) / _CELL_LENGTH))
    return spans


def _spelled(value: Any) -> str:
    if not isinstance(value, str):
        return as_json(value)
    # A text cell never runs. Only what an import would take for an escape needs one.
    return escape(value) if value.startswith("'") else value


def _cells(page: Any, column: Column, value: Any, span: int) -> list[Any]:
    if value is None:
        return [None] * span
    # A study's own field may hold values from before it was a date.
    if column.type == "date" and Day.pattern.fullmatch(str(value)) and value >= _FIRST_DATE:
        with suppress(ValueError):
            return [datetime.date.fromisoformat(value), *[None] * (span - 1)]
    if isinstance(value, int | float):
        return [value, *[None] * (span - 1)]
    text = _spelled(value)
    parts = (text[at * _CELL_LENGTH : (at + 1) * _CELL_LENGTH] for at in range(span))
    return [_text(page, part) if part else None for part in parts]


def _text(page: Any, text: str) -> Any:
    text = _LOST_IN_XML.sub(lambda found: f"_x{ord(found[0]):04X}_", text)
    if text[0].isalpha():
        return text
    cell = WriteOnlyCell(page, text)
    # The format keeps it text even when someone edits the cell.
    cell.data_type, cell.number_format = "s", "@"
    return cell
