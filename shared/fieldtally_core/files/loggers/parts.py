"""Timestamps that are spread over columns: year, month, day, hour, minute and second."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from functools import partial
from itertools import islice, pairwise

from ..cells import cell_at
from ..dates import DATE_PARTS, date_parts_in, whole_date
from ..timestamps import shape_of
from .grid import Cells, Grid, Row
from .headings import words
from .stamps import MIDNIGHT

_PARTS = {
    word: part
    for part, spellings in {
        "date": "date",
        "ordinal": "doy yday jday julian",
        "hour": "hour hh heure time",
        "minute": "minute minutes mn",
        "second": "second seconds sec ss seconde secondes",
    }.items()
    for word in spellings.split()
}
_CLOCK = ("hour", "minute", "second")
_HEADER_WITHIN = 50


def with_parts_joined(grid: Grid) -> Grid:
    """With one column in place of a timestamp's parts. Any other grid is returned as it is."""
    for (header, headings), (_, first) in islice(pairwise(grid.head), _HEADER_WITHIN):
        if columns := _parts_in(headings, first):
            return replace(grid, rows=partial(_rows, grid, header, columns))
    return grid


def _parts_in(headings: Cells, first: Cells) -> dict[str, int]:
    """The column of each part, unless the first row shows that none is needed."""
    if any(map(str.isdigit, headings)):
        return {}
    said = [words(heading.partition("(")[0]) for heading in headings]
    found = {_PARTS[word]: at for at, word in enumerate(said) if word in _PARTS}
    found |= date_parts_in(said)
    # Elsewhere, "HR" is the French for relative humidity.
    day = found.get("day", found.get("ordinal"))
    if day is not None and said[day] not in ("jour", "jj") and cell_at(said, day + 1) == "hr":
        found.setdefault("hour", day + 1)
    # Elsewhere, "min" is the least temperature and "mm" the month.
    after_hour = cell_at(said, found["hour"] + 1) if "hour" in found else ""
    if (after_hour == "min" and "max" not in said) or (
        after_hour == "mm" and ("day" not in found or found["month"] < found["hour"])
    ):
        found.setdefault("minute", found["hour"] + 1)
    clock = {part: found[part] for part in _CLOCK if part in found and "hour" in found}
    dates = {at for at, cell in enumerate(first) if (shape := shape_of(cell)) and shape.date}
    for parts in (DATE_PARTS, ("year", "ordinal")):
        if not dates and all(part in found for part in parts):
            return {part: found[part] for part in parts} | clock
    if clock and dates == {found.get("date")} and _is_bare(cell_at(first, clock["hour"])):
        date = shape_of(MIDNIGHT.sub("", first[found["date"]]))
        # A small number under "time" may count anything.
        if date and not date.clock and said[clock["hour"]] != "time":
            return {"date": found["date"]} | clock
    return {}


def _is_bare(cell: str) -> bool:
    return cell.isdecimal() and len(cell) <= 2


def _rows(grid: Grid, header: int, columns: dict[str, int]) -> Iterator[Row]:
    used = set(columns.values())
    place = min(used)
    headings: dict[str, str] = {}
    for number, cells in grid.rows():
        if number < header:
            yield number, cells
            continue
        parts = {part: cell_at(cells, at).strip() for part, at in columns.items()}
        others = [cell for at, cell in enumerate(cells) if at not in used]
        headings = headings or parts
        # The headings are kept for what they may say of the zone or the order of dates.
        said = ["Time", *parts.values()] if parts == headings else [_date(parts), _clock(parts)]
        yield number, [*others[:place], " ".join(said).strip(), *others[place:]]


def _date(parts: dict[str, str]) -> str:
    if "date" in parts:
        return MIDNIGHT.sub("", parts["date"])
    if "ordinal" in parts:
        try:
            day_of_year = datetime.strptime(f"{parts['year']} {parts['ordinal']}", "%Y %j")
        except ValueError:
            return f"day {parts['ordinal']}"
        # Day 366 of a common year would run over.
        return f"{day_of_year:%Y-%m-%d}" if str(day_of_year.year) == parts["year"] else "day 366"
    return whole_date(*(parts[part] for part in DATE_PARTS))


def _clock(parts: dict[str, str]) -> str:
    hour, minute, second = (parts.get(part, "0") for part in _CLOCK)
    if "hour" not in parts:
        return ""
    if _is_bare(hour):
        return f"{hour}:{minute}:{second}"
    # The word spoils a timestamp such as 14.25, which could be a quarter past or 14:25.
    return hour if (shape := shape_of(hour)) and shape.clock else f"hour {hour}"
