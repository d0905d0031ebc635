"""Where a file's readings start, which columns date them, and what the others are headed."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from ..cells import cell_at
from ..timestamps import is_half_day, shape_of
from .degrees import split_value
from .grid import Cells, Grid
from .header import find_headings, is_header, tinytag_headings, usual_width
from .headings import names_time
from .parts import with_parts_joined
from .stamps import MIDNIGHT

Stamp = tuple[int, ...]
"""The columns that make up a timestamp: date, then any of time and AM or PM."""

_RUN = 3
"""So many dated rows together are readings, and not the start and end that a preamble gives."""
_SUN = re.compile("sun ?(?:rise|set)", re.IGNORECASE)
"""Daily weather may give these times, which are not those of its readings."""
_ZONE = re.compile(r"(?:GMT|UTC) ?(?:[+-]\d\d?(?::?\d\d)?)?|(?<=\()[A-Z]{1,3}[SDEA]T(?=\))")


@dataclass(frozen=True)
class Layout:
    grid: Grid
    start: int
    """How many rows come before the first dated one."""
    sample: Sequence[Cells]
    """The first dated rows."""
    stamps: Sequence[Stamp]
    """Loggers side by side may each have their own."""
    headings: Cells
    """Empty where the file has none."""
    owners: Cells = ()
    """The logger of each column, where a file has several."""

    def heading(self, column: int) -> str:
        return cell_at(self.headings, column)

    def column(self, column: int) -> list[str]:
        """The sample's cells that are not blank."""
        return _filled(self.sample, column)

    def stamp_of(self, column: int) -> Stamp:
        """The nearest on its left that starts another logger's columns, or else the local time."""
        blocks = [
            stamp
            for before, stamp in pairwise(self.stamps)
            if max(before) + 1 < min(stamp) < column
        ]
        local = (stamp for stamp in self.stamps if "local" in self.heading(stamp[0]).casefold())
        return blocks[-1] if blocks else next(local, self.stamps[0])

    def time_heading(self, column: int) -> str:
        return " ".join(map(self.heading, self.stamp_of(column)))

    def zone(self, column: int) -> str | None:
        found = _ZONE.search(self.time_heading(column))
        return found[0].strip() if found else None

    @cached_property
    def preamble(self) -> list[str]:
        return [" ".join(cells) for _, cells in self.grid.head[: self.start]]


def _filled(rows: Sequence[Cells], column: int) -> list[str]:
    return [cell for cells in rows if (cell := cell_at(cells, column))]


def find_layout(grid: Grid) -> Layout | None:
    """None unless some rows have a date and a number."""
    grid = with_parts_joined(grid)
    rows = [cells for _, cells in grid.head]
    dates = _dates_in(rows)
    seen = Counter(
        column
        for cells, columns in zip(rows, dates, strict=True)
        if columns and any(map(split_value, cells))
        for column in columns
    )
    if not seen:
        return None
    usual = max(seen.values()) / 10
    date_columns = sorted(column for column in seen if seen[column] > usual)
    dated = [not set(columns).isdisjoint(date_columns) for columns in dates]
    start = _start(rows, dated)
    sample = [rows[at] for at in range(start, len(rows)) if dated[at]]
    date_columns = [column for column in date_columns if any(column in d for d in dates[start:])]
    stamps = _stamps(sample, date_columns)
    if tinytag := tinytag_headings(rows[:start]):
        return Layout(grid, start, sample, stamps, *tinytag)
    headings = find_headings(rows[:start], sample, stamps[0])
    if grid.delimiter == " " and len(headings) != usual_width(sample):
        # Some of them hold spaces, so none can be placed.
        headings = ()
    return Layout(grid, start, sample, stamps, headings)


def _dates_in(rows: Sequence[Cells]) -> list[list[int]]:
    """Their columns in each row. A bare number is a date only under a heading that says so."""
    headed: set[int] = set()
    of_the_sun: set[int] = set()
    found = []
    for cells in rows:
        shapes = [
            (at, shape)
            for at, cell in enumerate(cells)
            if (shape := shape_of(cell)) and at not in of_the_sun
        ]
        columns = [
            at
            for at, shape in shapes
            if (at in headed if shape.is_count or cells[at].isdigit() else shape.date)
        ]
        if not shapes:
            headed.update(at for at, cell in enumerate(cells) if names_time(cell))
            of_the_sun = {at for at, cell in enumerate(cells) if _SUN.match(cell)} or of_the_sun
        found.append(columns)
    return found


def _start(rows: Sequence[Cells], dated: list[bool]) -> int:
    last = len(dated) - 1 - dated[::-1].index(True)
    run = next((at for at in range(last) if dated[at : at + _RUN] == [True] * _RUN), last)
    headers = (at for at in range(run, -1, -1) if not dated[at] and is_header(rows[at]))
    return dated.index(True, next(headers, 0))


def _stamps(sample: Sequence[Cells], date_columns: list[int]) -> list[Stamp]:
    def is_clock(column: int) -> bool:
        shapes = list(map(shape_of, _filled(sample, column)))
        return sum(bool(s and s.clock and not s.date) for s in shapes) > len(shapes) / 2

    def has_clock(column: int) -> bool:
        return any(
            (shape := shape_of(cell)) and shape.clock and not MIDNIGHT.search(cell)
            for cell in _filled(sample, column)
        )

    stamps: list[Stamp] = []
    for column in date_columns:
        beside = (at for at in (column + 1, column - 1, column + 2) if at >= 0 and is_clock(at))
        clock = None if has_clock(column) else next(beside, None)
        stamp = (column,) if clock is None else (column, clock)
        after = _filled(sample, max(stamp) + 1)
        stamps.append((*stamp, max(stamp) + 1) if after and is_half_day(after[0]) else stamp)
    timed = [stamp for stamp in stamps if len(stamp) > 1 or has_clock(stamp[0])]
    return timed or stamps
