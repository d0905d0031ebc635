"""From an xlsx workbook to rows of cells."""

import datetime
import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any

from ..records.problems import InputError
from .archive import Merge, inspect_archive
from .cells import Cell, Line, Uncomputed, within_limits
from .text import check_size

_ZERO_PADDED = re.compile("0{2,}")
_LITERAL = re.compile(r'"[^"]*"|[\\_*].')
_ESCAPED = re.compile("_x(000D|000A|0009|005F)_")


def is_zip(content: bytes) -> bool:
    return content.startswith(b"PK\x03\x04")


@contextmanager
def _reading() -> Iterator[None]:
    """openpyxl meets a damaged file with any exception."""
    try:
        yield
    except InputError:
        raise
    except Exception:
        raise InputError("file_damaged") from None


class Workbook:
    """Raises `InputError`, also while rows are read."""

    def __init__(self, content: bytes) -> None:
        check_size(content)
        self._content = content
        with _reading():
            merges = inspect_archive(content)
            reader = self._read(results=False)
            self._book = reader.wb
            self._merges: dict[str, list[Merge]] = {
                sheet.name: merges.get(link.target, [])
                for sheet, link in reader.parser.find_sheets()
            }
            self.sheets: list[str] = [sheet.title for sheet in self._book.worksheets]
            self.hidden = {s.title for s in self._book.worksheets if s.sheet_state != "visible"}
            self.epoch: datetime.datetime = self._book.epoch

    def named(self, name: str) -> str:
        """The sheet that a user means, whatever the letter case."""
        if name in self.sheets:
            return name
        for sheet in self.sheets:
            if sheet.casefold() == name.casefold():
                return sheet
        raise InputError("sheet_unknown", name=name, sheets=", ".join(self.sheets))

    def rows(self, sheet: str) -> Iterator[Line]:
        """The rows that are not blank, with the results of their formulas."""
        return _unmerged(within_limits(self._rows(sheet)), self._merges.get(sheet, []))

    def _rows(self, sheet: str) -> Iterator[tuple[int, list[Cell]]]:
        with _reading():
            results = None
            for number, row in _numbered(self._book[sheet]):
                cells = [_value(cell) for cell in row]
                if any(cell.data_type == "f" for cell in row):
                    results = results or _numbered(self._results[sheet])
                    computed = next(found for at, found in results if at == number)
                    cells = [_result(*pair) for pair in zip(row, computed, strict=True)]
                yield number, cells

    @cached_property
    def _results(self) -> Any:
        """openpyxl gives formulas or results, and alone a missing result looks like a blank."""
        return self._read(results=True).wb

    def _read(self, results: bool) -> Any:
        """Unlike `load_workbook`, the reader tells which part of the archive each sheet is."""
        from openpyxl.reader.excel import ExcelReader

        # They are about styles and charts that it would not keep.
        warnings.filterwarnings("ignore", module="openpyxl")
        file = io.BytesIO(self._content)
        reader = ExcelReader(file, read_only=True, data_only=results, keep_links=False)
        reader.read()
        return reader


def _unmerged(rows: Iterator[Line], merges: list[Merge]) -> Iterator[Line]:
    """A village or a date merged down several rows is in each. A count would be counted again."""
    from openpyxl.utils import column_index_from_string

    waiting = sorted(merges, reverse=True)
    spans: dict[int, tuple[int, Cell]] = {}
    for number, given in rows:
        cells = list(given)
        while waiting and waiting[-1].first_row <= number:
            merge = waiting.pop()
            at = column_index_from_string(merge.column) - 1
            top = cells[at] if merge.first_row == number and at < len(cells) else ""
            if top and isinstance(top, str | datetime.datetime):
                spans[at] = merge.last_row, top
        spans = {at: span for at, span in spans.items() if span[0] >= number}
        for at, (_, top) in spans.items():
            cells += [""] * (at + 1 - len(cells))
            cells[at] = cells[at] or top
        yield number, cells


def _numbered(sheet: Any) -> Iterator[tuple[int, Any]]:
    # Some programs state too small a size, at which openpyxl would stop.
    sheet.reset_dimensions()
    return enumerate(sheet.iter_rows(), 1)


def _result(cell: Any, computed: Any) -> Cell:
    if cell.data_type == "f" and computed.value is None and computed.data_type != "str":
        return Uncomputed(str(getattr(cell.value, "text", cell.value)))
    return _value(computed)


def _is_percent(number_format: str) -> bool:
    return "%" in number_format and "%" in _LITERAL.sub("", number_format)


def _value(cell: Any) -> Cell:
    value = cell.value
    if value is None:
        return ""
    if type(value) in (int, float) and _is_percent(cell.number_format):
        # Typed and shown as 30%, but stored as 0.3.
        return f"{100 * value:.12g}%"
    if type(value) is float and value.is_integer() and abs(value) < 1e15:
        value = int(value)
    if type(value) is int and _ZERO_PADDED.fullmatch(cell.number_format):
        return str(value).zfill(len(cell.number_format))
    if isinstance(value, str):
        return _ESCAPED.sub(lambda code: chr(int(code[1], 16)), value) if "_x" in value else value
    if isinstance(value, int | float | datetime.datetime):
        return value
    return str(value)
