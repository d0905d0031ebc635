"""Where a file's readings start, which columns date them, and what the others are headed."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest

from .degrees import split_value
from .grid import Grid
from .headings import Holds, holds, names_time, unit_in, words
from .stamps import is_half_day, shape_of

_RUN = 3
"""So many dated rows together are readings, and not the start and end that a preamble gives."""
_ZONE = re.compile(r"(?:GMT|UTC) ?(?:[+-]\d\d?(?::?\d\d)?)?|(?<=\()[A-Z]{1,3}[SDEA]T(?=\))")
_TOMST_HEADINGS = ("", "Time, UTC", "Time zone", "T1 (°C)", "T2 (°C)", "T3 (°C)")
_TOMST_CELLS = 9
_TINYTAG_ROWS = {
    "s n": "serial",
    "n s": "serial",
    "no de serie": "serial",
    "n de serie": "serial",
    "description": "description",
    "property": "property",
    "propriete": "property",
}

Cells = Sequence[str]


@dataclass(frozen=True)
class Layout:
    grid: Grid
    start: int
    """How many rows come before the first dated one."""
    sample: Sequence[Cells]
    """The first dated rows."""
    stamps: Sequence[tuple[int, ...]]
    """The columns that make up each timestamp. Loggers side by side may each have their own."""
    headings: Cells
    """Empty where the file has none."""
    owners: Cells = ()
    """The logger of each column, where a file has several."""

    def heading(self, column: int) -> str:
        return cell_at(self.headings, column)

    def column(self, column: int) -> list[str]:
        """The sample's cells that are not blank."""
        return [cell for cells in self.sample if (cell := cell_at(cells, column))]

    def stamp_of(self, column: int) -> tuple[int, ...]:
        """The nearest on its left, unless the timestamps only repeat each other."""
        blocks = [
            stamp
            for before, stamp in zip(self.stamps, self.stamps[1:], strict=False)
            if max(before) + 1 < min(stamp) < column
            and words(self.heading(stamp[0]))[:4] == words(self.heading(self.stamps[0][0]))[:4]
        ]
        return blocks[-1] if blocks else self.stamps[0]

    def zone(self, stamp: tuple[int, ...]) -> str | None:
        found = _ZONE.search(" ".join(map(self.heading, stamp)))
        return found[0].strip() if found else None

    @property
    def preamble(self) -> list[str]:
        return [" ".join(cells) for _, cells in self.grid.head[: self.start]]


def cell_at(cells: Cells, column: int) -> str:
    return cells[column] if column < len(cells) else ""


def find_layout(grid: Grid) -> Layout | None:
    """None unless some rows have a date and a number."""
    rows = [cells for _, cells in grid.head]
    dates = _date_columns(rows)
    counts = Counter(
        columns[0]
        for cells, columns in zip(rows, dates, strict=True)
        if columns and any(split_value(cell) for cell in cells)
    )
    if not counts:
        return None
    main = counts.most_common(1)[0][0]
    dated = [bool(columns) and columns[0] >= main for columns in dates]
    start = _start(rows, dated)
    below = [at for at in range(start, len(rows)) if dated[at]]
    sample = [rows[at] for at in below]
    seen = Counter(column for at in below for column in dates[at])
    stamps = _stamps(sample, sorted(c for c in seen if c == main or seen[c] > len(below) / 10))
    above = rows[:start]
    if tinytag := _tinytag(above):
        return Layout(grid, start, sample, stamps, *tinytag)
    headings = _headings(above, stamps[0])
    if grid.delimiter == " ":
        headings = _spaced_headings(headings, stamps[0], max(map(len, sample)))
    if not headings and stamps[0] == (1,) and _is_tomst(sample):
        return Layout(grid, start, sample, stamps, _TOMST_HEADINGS)
    return Layout(grid, start, sample, stamps, headings)


def _date_columns(rows: Sequence[Cells]) -> list[list[int]]:
    """For each row. A bare number is a date only under a heading that says so."""
    headed: set[int] = set()
    found = []
    for cells in rows:
        shapes = [(at, shape) for at, cell in enumerate(cells) if (shape := shape_of(cell))]
        columns = [
            at
            for at, shape in shapes
            if (at in headed if shape.is_count or cells[at].isdigit() else shape.date)
        ]
        if not shapes:
            headed.update(at for at, cell in enumerate(cells) if names_time(cell))
        found.append(columns)
    return found


def _start(rows: Sequence[Cells], dated: list[bool]) -> int:
    last = len(dated) - 1 - dated[::-1].index(True)
    run = next((at for at in range(last) if dated[at : at + _RUN] == [True] * _RUN), last)
    headers = (at for at in range(run, -1, -1) if not dated[at] and _is_header(rows[at]))
    return dated.index(True, next(headers, 0))


def _is_header(cells: Cells) -> bool:
    return (
        sum(map(bool, cells)) > 1 and any(map(names_time, cells)) and not any(map(_is_time, cells))
    )


def _is_time(cell: str) -> bool:
    shape = shape_of(cell)
    return shape is not None and not shape.is_count


def _stamps(sample: Sequence[Cells], date_columns: list[int]) -> list[tuple[int, ...]]:
    def cells_of(column: int) -> list[str]:
        return [cell for cells in sample if (cell := cell_at(cells, column))]

    def is_clock(column: int) -> bool:
        shapes = list(map(shape_of, cells_of(column)))
        return sum(bool(s and s.clock and not s.date) for s in shapes) > len(shapes) / 2

    def has_clock(column: int) -> bool:
        return any(
            (shape := shape_of(cell)) and shape.clock and not re.search(r"\b0?0:00(:00)?$", cell)
            for cell in cells_of(column)
        )

    stamps: list[tuple[int, ...]] = []
    for column in date_columns:
        beside = [at for at in (column + 1, column - 1, column + 2) if at >= 0 and is_clock(at)]
        stamp = (column,) if has_clock(column) else (column, *beside[:1])
        after = cells_of(max(stamp) + 1)
        stamps.append((*stamp, max(stamp) + 1) if after and is_half_day(after[0]) else stamp)
    timed = [stamp for stamp in stamps if len(stamp) > 1 or has_clock(stamp[0])]
    return timed or stamps


def _tinytag(above: Sequence[Cells]) -> tuple[Cells, Cells] | None:
    """Tinytag Explorer gives a row each to the serial number, type, description and property."""
    rows = {_TINYTAG_ROWS.get(words(cells[0])): cells[1:] for cells in above}
    if "property" not in rows:
        return None
    serials = rows.get("serial", ())
    owners = [
        f"S/N {serial} {description}".strip() if serial else ""
        for serial, description in zip_longest(serials, rows.get("description", ()), fillvalue="")
    ]
    several = len(set(filter(None, serials))) > 1
    return ["", *rows["property"]], ["", *owners] if several else ()


def _headings(above: Sequence[Cells], stamp: tuple[int, ...]) -> Cells:
    """The row that names the columns, with the units of any row under it."""
    nearest = range(len(above) - 1, max(len(above) - 5, -1), -1)
    at = next((at for at in nearest if _is_header(above[at])), None)
    if at is None:
        named = (at for at in nearest if any(holds(c) != Holds.UNKNOWN for c in above[at][1:]))
        at = next(named, len(above) - 1)
        if at < 0 or len(above[at]) < 2 or any(map(_is_time, above[at])):
            return ()
    headings = list(above[at])
    for cells in above[at + 1 :]:
        if any(unit_in(cell) or holds(cell) != Holds.UNKNOWN for cell in cells):
            headings = [
                " ".join(pair).strip() for pair in zip_longest(headings, cells, fillvalue="")
            ]
    times = [column for column, heading in enumerate(headings) if names_time(heading)]
    if times and not set(times) & set(stamp):
        # R heads no column of row names, and Lascar does not quote a comma in a logger's name.
        shift = min(stamp) - times[0]
        if shift < 0 or headings[min(stamp) : min(stamp) + 1] != [""]:
            return [""] * shift + headings[max(-shift, 0) :]
    return headings


def _spaced_headings(headings: Cells, stamp: tuple[int, ...], width: int) -> Cells:
    """Spaces also stand inside headings and timestamps, so the two may not line up."""
    if len(headings) == width - len(stamp) + 1:
        at = min(stamp) + 1
        return [*headings[:at], *[""] * (len(stamp) - 1), *headings[at:]]
    return headings if len(headings) == width else ()


def _is_tomst(sample: Sequence[Cells]) -> bool:
    """Index, time, zone, three temperatures, moisture or growth, shake and an error flag."""
    fitting = sum(
        len(cells) - (cells[-1] == "") == _TOMST_CELLS
        and all(cells[at].lstrip("-").isdigit() for at in (0, 2, 7, 8))
        for cells in sample
    )
    return fitting > len(sample) / 2
