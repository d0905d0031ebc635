"""Where a file's table is: on which sheet, split by which delimiter, under which row."""

import datetime
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import islice

from ...records.problems import InputError, Problem
from ..cells import DELIMITERS, Line, declared_delimiter, split_rows, split_words
from ..dates import EXCEL_EPOCH
from ..text import decode_text
from ..workbook import Workbook, is_zip
from .columns import Column, Options
from .first_row import is_data
from .headers import Match, Matcher

MAX_TITLE_ROWS = 50
# secr writes its header as a remark.
_REMARK_SIGN = re.compile("^#", re.MULTILINE)


@dataclass(frozen=True)
class Grid:
    """One way to see a sheet as rows. Text has one for each delimiter that it could be using."""

    rows: Callable[[], Iterator[Line]]
    delimiter: str | None = None
    epoch: datetime.datetime = EXCEL_EPOCH

    @cached_property
    def top(self) -> tuple[list[tuple[int, list[str]]], InputError | None]:
        """The rows that could be the header, and the fault that cut them short."""
        lines: list[tuple[int, list[str]]] = []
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
    """Of its row or, in a table that has none, of the row before the first."""
    match: Match
    notes: Sequence[Problem] = ()

    def below(self) -> list[Sequence[str]]:
        """The first rows under it."""
        return [cells for number, cells in self.grid.top[0] if number > self.number]


@dataclass(frozen=True)
class Sheet:
    """A workbook's sheet, or the whole of a text file, which has no name."""

    name: str
    grids: Sequence[Grid]
    hidden: bool = False
    titles: Sequence[str] = ()
    """Of a format whose columns are known, and whose rows are all data."""
    notes: Sequence[Problem] = ()
    spaced: Grid | None = None
    """Cells between spaces, as R and secr write them. Tried last, since names hold spaces too."""

    @classmethod
    def of_rows(
        cls, titles: Sequence[str], rows: Sequence[Line], notes: Sequence[Problem] = ()
    ) -> "Sheet":
        return cls("", [Grid(lambda: iter(rows), " ")], titles=titles, notes=notes)

    @property
    def empty(self) -> bool:
        return all(grid.top == ([], None) for grid in self.grids)

    def header(self, columns: Sequence[Column], options: Options) -> Header:
        """The row most like the wanted headers, which may lack some. Raises `InputError`."""
        matcher = Matcher(columns, options.columns)
        if self.titles:
            return Header(self.grids[0], 0, matcher.match(self.titles), self.notes)
        headers = [
            Header(grid, number, matcher.match(cells))
            for grid in self.grids
            for number, cells in grid.top[0]
        ]
        if self.spaced and not any(header.match.score[0] for header in headers):
            spaced = [
                Header(self.spaced, n, matcher.match(cells)) for n, cells in self.spaced.top[0]
            ]
            # A remark may hold the headers' words, but no rows of its own width follow it.
            headers += [h for h in spaced if h.match.score > (True, 1) and _heads_rows(h)]
        if not any(header.match.positions for header in headers):
            for grid in self.grids:
                if fault := grid.top[1]:
                    raise fault
        if not headers:
            raise InputError("file_empty")
        best = max(headers, key=_likeness)
        if best.match.numbered:
            best = _by_position(best, headers, matcher)
        if _has_numbered_days(best, columns):
            matcher = Matcher(columns, options.columns, day_is_date=False)
            return replace(best, match=matcher.match(best.match.headers))
        return best


def numbered_titles(count: int) -> list[str]:
    """For columns that have no headers."""
    return [f"#{at + 1}" for at in range(count)]


def _heads_rows(header: Header) -> bool:
    return [len(cells) for cells in header.below()[:1]] == [len(header.match.headers)]


def _by_position(best: Header, headers: Sequence[Header], matcher: Matcher) -> Header:
    """Any row fits columns that are given by position, and the table may have no header."""
    numbered = best.match.numbered
    first = next(h for h in headers if h.grid is best.grid and h.match.numbered == numbered)
    data = is_data(first.match, numbered, first.below())
    if data:
        match = matcher.match(numbered_titles(len(first.match.headers)))
        return Header(first.grid, first.number - 1, match, [Problem("no_header")])
    if data is None and best is first:
        params = {"row": best.number, "headers": ", ".join(best.match.headers)[:200]}
        return replace(best, notes=[Problem("header_assumed", params=params)])
    return best


def _has_numbered_days(header: Header, columns: Sequence[Column]) -> bool:
    """Days 1, 2 and 3 of a session are no dates."""
    match = header.match
    at = next((match.positions.get(c.name) for c in columns if c.is_main_date), None)
    if at is None or match.date_parts:
        return False
    cells = [row[at] for row in header.below() if at < len(row) and row[at].strip()]
    return bool(cells) and all(re.fullmatch(r"\D{0,10}\d{0,3}\s*", cell) for cell in cells)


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
        grids = [Grid(partial(split_rows, text, d), d) for d in delimiters]
        spaced = Grid(lambda: split_words(_REMARK_SIGN.sub("", text)), " ")
        return [Sheet("", grids, spaced=spaced)]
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
