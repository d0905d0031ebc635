"""Rows as a workbook, a sheet a kind: ids are text, counts numbers and days dates."""

import datetime
import math
import re
import shutil
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, suppress
from typing import IO, Any, NamedTuple
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl.utils import get_column_letter

from fieldtally_core.files.dates import EXCEL_EPOCH
from fieldtally_core.files.formulas import escape
from fieldtally_core.files.tables.columns import Column
from fieldtally_core.records.fields import Day
from fieldtally_core.records.problems import Json

from .csv_export import as_json
from .xlsx_parts import BOLD, DATE, SHEET_END, TEXT, frame, sheet_path, sheet_start

# A cell holds 32,767 UTF-16 units, and a character may take two.
_CELL_LENGTH = 16_000
_BLOCK = 2**16
_FIRST_DATE = "1905"
_DAY_ZERO = EXCEL_EPOCH.toordinal()
# Typed text must not pass for a code such as `_x000D_`. LibreOffice decodes `_xD_` too.
_NOT_AS_IT_IS = re.compile(r"[&<>\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{1,4}[_\r])")
_ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;"}
_WIDTHS = {"id": 38, "note": 30, "recorded_at": 26}


class Sheet(NamedTuple):
    name: str
    columns: Sequence[Column]
    rows: Callable[[], Iterable[Json]]


class _TooLong(Exception):
    """A value needs more cells than its column has."""


def xlsx_blocks(sheets: Iterable[Sheet]) -> Iterator[bytes]:
    """Spooled to disk, so memory stays flat. A full disk fails here, not half-way out."""
    sheets = list(sheets)
    with ExitStack() as on_failure:
        file = on_failure.enter_context(tempfile.TemporaryFile())
        with ZipFile(file, "w", ZIP_DEFLATED, compresslevel=3) as book:
            for path, text in frame([sheet.name[:31] for sheet in sheets]):
                book.writestr(path, text)
            for number, sheet in enumerate(sheets, 1):
                with tempfile.TemporaryFile() as page, book.open(sheet_path(number), "w") as part:
                    _write(page, sheet)
                    shutil.copyfileobj(page, part)
        on_failure.pop_all()
    return _blocks(file)


def _blocks(file: IO[bytes]) -> Iterator[bytes]:
    with file:
        file.seek(0)
        while block := file.read(_BLOCK):
            yield block


def _write(page: IO[bytes], sheet: Sheet) -> None:
    try:
        page.writelines(map(str.encode, _xml(sheet, {column.name: 1 for column in sheet.columns})))
    except _TooLong:
        page.seek(0)
        page.truncate()
        page.writelines(map(str.encode, _xml(sheet, _spans(sheet))))
    page.seek(0)


def _xml(sheet: Sheet, spans: dict[str, int]) -> Iterator[str]:
    titles: dict[str, str] = {}
    places: list[tuple[str, bool, list[str]]] = []
    for column in sheet.columns:
        letters = [get_column_letter(len(titles) + 1 + n) for n in range(spans[column.name])]
        places.append((column.name, column.type == "date", letters))
        for part, letter in enumerate(letters):
            titles[letter] = f"{column.name} …{part + 1}" if part else column.name
    yield sheet_start([_WIDTHS.get(title, max(len(title) + 2, 12)) for title in titles.values()])
    header = "".join(_text(f"{letter}1", title, BOLD) for letter, title in titles.items())
    yield f'<row r="1">{header}</row>'
    for number, row in enumerate(sheet.rows(), 2):
        cells = [
            _cells(letters, number, value, is_date)
            for name, is_date, letters in places
            if (value := row.get(name)) is not None
        ]
        yield f'<row r="{number}">{"".join(cells)}</row>'
    yield SHEET_END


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


def _cells(letters: Sequence[str], row: int, value: Any, is_date: bool) -> str:
    place = f"{letters[0]}{row}"
    if isinstance(value, bool):
        return f'<c r="{place}" t="b"><v>{value:d}</v></c>'
    if isinstance(value, int | float):
        return f'<c r="{place}"><v>{value}</v></c>'
    text = _spelled(value)
    # A study's own field may hold values from before it was a date.
    if is_date and Day.pattern.fullmatch(text) and text >= _FIRST_DATE:
        with suppress(ValueError):
            day = datetime.date.fromisoformat(text).toordinal() - _DAY_ZERO
            return f'<c r="{place}" s="{DATE}"><v>{day}</v></c>'
    if len(text) <= _CELL_LENGTH:
        return _text(place, text)
    if len(text) > len(letters) * _CELL_LENGTH:
        raise _TooLong
    return "".join(
        _text(f"{letter}{row}", text[at * _CELL_LENGTH : (at + 1) * _CELL_LENGTH])
        for at, letter in enumerate(letters)
    )


def _text(place: str, text: str, style: int = 0) -> str:
    if not text:
        return ""
    # The format keeps it text even when someone edits the cell.
    style = style or (0 if text[0].isalpha() else TEXT)
    inner = f'<t xml:space="preserve">{_NOT_AS_IT_IS.sub(_escaped, text)}</t>'
    return f'<c r="{place}" s="{style}" t="inlineStr"><is>{inner}</is></c>'


def _escaped(found: re.Match[str]) -> str:
    return _ENTITIES.get(found[0]) or f"_x{ord(found[0]):04X}_"
