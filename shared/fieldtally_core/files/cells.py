"""From text to rows of cells."""

import csv
import datetime
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import TypeVar

from ..records.problems import InputError
from .limits import MAX_CELL_LENGTH, MAX_CELLS, MAX_COLUMNS, MAX_ROWS, MAX_ROWS_WITH_BLANKS

DELIMITERS = (",", ";", "\t", "|")

_LINE = re.compile(r"[^\r\n]*(?:\r\r\n|\r\n|\r|\n)|[^\r\n]+")
_DECLARATION = re.compile(r'"?sep=([^\r\n"])"?[,;\t ]*(?=[\r\n])', re.IGNORECASE)


@dataclass(frozen=True)
class Uncomputed:
    """A workbook's formula that was saved without its result."""

    formula: str

    def __str__(self) -> str:
        return self.formula


Cell = str | bool | int | float | datetime.datetime | Uncomputed
"""Only a workbook gives other than text. A blank cell is an empty text."""
Line = tuple[int, Sequence[Cell]]
"""A row's number, as a spreadsheet shows it, and its cells."""
_Cell = TypeVar("_Cell", bound=Cell)


def cell_at(cells: Sequence[_Cell], column: int) -> _Cell | str:
    return cells[column] if column < len(cells) else ""


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and (not cell or cell.isspace())


def declared_delimiter(text: str) -> str | None:
    """What a first line such as `sep=;` names."""
    declaration = _DECLARATION.match(text)
    return declaration[1] if declaration else None


def split_rows(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """The rows that are not blank, numbered from 1. Raises `InputError` as it meets a fault."""
    rows = enumerate(_split(text, delimiter), 1)
    if declared_delimiter(text):
        next(rows)
    return within_limits(rows)


def split_words(text: str, commas: bool = False) -> Iterator[tuple[int, list[str]]]:
    """As R reads a table: cells between spaces or tabs, or commas if asked, and `#` for remarks."""
    word = re.compile(rf'"([^"]*)"|(#.*)|([^\s#{"," * commas}]+)')

    def rows() -> Iterator[tuple[int, list[str]]]:
        for number, line in enumerate(_LINE.finditer(text), 1):
            found = islice(word.finditer(line[0]), 2 * MAX_COLUMNS)
            words = [each[3] or each[1] for each in found if not each[2]]
            yield number, [] if words and words[0].startswith("#") else words

    return within_limits(rows())


def _split(text: str, delimiter: str) -> Iterator[list[str]]:
    number, length = 1, 0
    held: list[str] = []

    def lines() -> Iterator[str]:
        nonlocal length
        for line in _LINE.finditer(text):
            length += line.end() - line.start()
            if length > 2 * MAX_CELL_LENGTH:
                code = "file_open_quote" if held else "file_cell_too_long"
                raise InputError(code, row=number, maximum=MAX_CELL_LENGTH)
            held.append(line[0])
            yield line[0]
        if held:
            raise InputError("file_open_quote", row=number)

    csv.field_size_limit(max(csv.field_size_limit(), 2 * MAX_CELL_LENGTH))
    try:
        for cells in csv.reader(lines(), delimiter=delimiter, skipinitialspace=delimiter != " "):
            if len(held) > 1:
                # A stray quote swallows the rows below it, so be strict where a cell spans lines.
                next(csv.reader(held, delimiter=delimiter, strict=True), None)
            yield cells
            held.clear()
            number, length = number + 1, 0
    except csv.Error:
        raise InputError("file_open_quote", row=number) from None


def within_limits(rows: Iterable[tuple[int, list[_Cell]]]) -> Iterator[tuple[int, list[_Cell]]]:
    """The rows that are not blank, until one passes a limit."""
    filled = cell_count = 0
    for number, cells in rows:
        cell_count += len(cells)
        if cell_count > MAX_CELLS:
            raise InputError("file_too_many_cells", maximum=MAX_CELLS)
        if filled > MAX_ROWS or number > MAX_ROWS_WITH_BLANKS:
            raise InputError("file_too_many_rows", maximum=MAX_ROWS)
        if all(map(is_blank, cells)):
            continue
        if not all(map(is_blank, cells[MAX_COLUMNS:])):
            raise InputError("file_too_many_columns", row=number, maximum=MAX_COLUMNS)
        if any(isinstance(cell, str) and len(cell) > MAX_CELL_LENGTH for cell in cells):
            raise InputError("file_cell_too_long", row=number, maximum=MAX_CELL_LENGTH)
        filled += 1
        yield number, cells[:MAX_COLUMNS]
