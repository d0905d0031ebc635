"""Where a file's table is: on which sheet, split by which delimiter, under which row."""

import datetime
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import islice

from ...records.problems import InputError
from ..cells import DELIMITERS, Line, declared_delimiter, split_rows
from ..dates import EXCEL_EPOCH
from ..text import decode_text
from ..workbook import Workbook, is_zip
from .columns import Column, Options
from .headers import Match, Matcher

MAX_TITLE_ROWS = 50


@dataclass(frozen=True)
class Grid:
    """One way to see a sheet as rows. Text has one for each delimiter that it could be using."""

    rows: Callable[[], Iterator[Line]]
    delimiter: str | None = None
    epoch: datetime.datetime = EXCEL_EPOCH

    @cached_property
    def top(self) -> tuple[list[Line], InputError | None]:
        """The rows that could be the header, and the fault that cut them short."""
        lines: list[Line] = []
        try:
            for number, cells in islice(self.rows(), MAX_TITLE_ROWS + 1):
                lines.append((number, [str(cell)[:200] for cell in cells]))
        except InputError as error:
            return lines, error
        return lines, None


@dataclass(frozen=True)
class Header:
    grid: Grid
    number: int
    match: Match


@dataclass(frozen=True)
class Sheet:
    """A workbook's sheet, or the whole of a text file, which has no name."""

    name: str
    grids: Sequence[Grid]
    hidden: bool = False

    @property
    def empty(self) -> bool:
        return all(grid.top == ([], None) for grid in self.grids)

    def header(self, columns: Sequence[Column], options: Options) -> Header:
        """The row most like the wanted headers, which may lack some. Raises `InputError`."""
        matcher = Matcher(columns, options.columns)
        headers = [
            Header(grid, number, matcher.match(cells))
            for grid in self.grids
            for number, cells in grid.top[0]
        ]
        if not any(header.match.positions for header in headers):
            for grid in self.grids:
                if fault := grid.top[1]:
                    raise fault
        if not headers:
            raise InputError("file_empty")
        return max(headers, key=_likeness)


def _likeness(header: Header) -> tuple[bool, int, int]:
    # Width tells a header from a title that happens to be the name of a column.
    whole, count = header.match.score
    return whole, count, sum(map(bool, header.match.headers)) if count < 2 else 0


def sheets_of(content: bytes, options: Options) -> list[Sheet]:
    """The sheets that hold something, or the one that `options` names. Raises `InputError`."""
    if not is_zip(content):
        text = decode_text(content, options.encoding)
        if text.lstrip()[:1] == "<" and text.rstrip()[-1:] == ">":
            raise InputError("file_markup")
        declared = declared_delimiter(text)
        delimiters = [declared] if declared else [d for d in DELIMITERS if d in text] or [","]
        return [Sheet("", [Grid(partial(split_rows, text, d), d) for d in delimiters])]
    book = Workbook(content)
    names = book.sheets if options.sheet is None else [book.named(options.sheet)]
    sheets = [
        Sheet(name, [Grid(partial(book.rows, name), epoch=book.epoch)], name in book.hidden)
        for name in names
    ]
    if filled := [sheet for sheet in sheets if not sheet.empty]:
        return filled
    raise InputError("file_empty")


def sheet_with(sheets: Sequence[Sheet], columns: Sequence[Column], options: Options) -> Sheet:
    """The one sheet that has the columns, or else the nearest. Raises `InputError` if several."""
    if len(sheets) == 1:
        return sheets[0]
    scores = {sheet.name: sheet.header(columns, options).match.score for sheet in sheets}
    whole = [sheet for sheet in sheets if scores[sheet.name][0]]
    whole = [sheet for sheet in whole if not sheet.hidden] or whole
    if len(whole) > 1:
        raise InputError("sheet_ambiguous", sheets=", ".join(sheet.name for sheet in whole))
    return whole[0] if whole else max(sheets, key=lambda sheet: scores[sheet.name])
