"""Which occasion each row of a capture table belongs to, and how far apart occasions are."""

import datetime
import re
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean

from ...files.inp.capture_file import check_dimensions
from ...files.tables import Row
from ...records.names import name_key

_DAYS_A_YEAR = 365.25
_YEAR = re.compile("(?:19|20)[0-9]{2}")
_NUMBER = re.compile(r"[0-9]{1,9}(?:\.[0-9]+)?")
# For each: the length of its ISO label, the unit of its intervals, and its place in that unit.
_CALENDAR: dict[str, tuple[int, str, Callable[[datetime.date], int]]] = {
    "night": (10, "day", datetime.date.toordinal),
    "month": (7, "month", lambda day: 12 * day.year + day.month),
    "year": (4, "year", lambda day: day.year),
}
CALENDAR_OCCASIONS = tuple(_CALENDAR)


@dataclass(frozen=True)
class Occasions:
    labels: Sequence[str]
    """In order of time."""
    of_rows: Sequence[int]
    intervals: tuple[float, ...] | None
    unit: str | None


def calendar_occasions(rows: Sequence[Row], period: str) -> Occasions:
    length, unit, place = _CALENDAR[period]
    times = {row["date"][:length]: place(datetime.date.fromisoformat(row["date"])) for row in rows}
    return _in_order([row["date"][:length] for row in rows], times, unit)


def column_occasions(rows: Sequence[Row], column: str) -> Occasions:
    """Timed by their labels if these are years, else by their mean date, else by their number."""
    spellings: dict[str, str] = {}
    labels = [spellings.setdefault(name_key(row[column]), row[column]) for row in rows]
    distinct = sorted(set(labels), key=_natural)
    if all(map(_YEAR.fullmatch, distinct)) and all(_in_its_year(row, column) for row in rows):
        return _in_order(labels, {label: int(label) for label in distinct}, "year")
    if rows[0]["date"]:
        nights = defaultdict(set)
        for row, label in zip(rows, labels, strict=True):
            nights[label].add(datetime.date.fromisoformat(row["date"]).toordinal())
        times = {label: fmean(nights[label]) / _DAYS_A_YEAR for label in distinct}
        return _in_order(labels, times, "year")
    if all(map(_NUMBER.fullmatch, distinct)):
        return _in_order(labels, {label: float(label) for label in distinct}, None)
    index = {label: at for at, label in enumerate(distinct)}
    return Occasions(distinct, [index[label] for label in labels], None, None)


def numbered_occasions(rows: Sequence[Row]) -> Occasions:
    """From 1 to the last, with or without a capture. Raises `InputError`."""
    numbers = [int(row["occasion"]) for row in rows]
    check_dimensions(0, max(numbers))
    labels = [str(number) for number in range(1, max(numbers) + 1)]
    return Occasions(labels, [number - 1 for number in numbers], None, None)


def _in_its_year(row: Row, column: str) -> bool:
    """A season may run over New Year."""
    return not row["date"] or abs(int(row["date"][:4]) - int(row[column])) <= 1


def _in_order(labels: Sequence[str], times: Mapping[str, float], unit: str | None) -> Occasions:
    ordered = sorted(times, key=lambda label: (times[label], _natural(label)))
    index = {label: at for at, label in enumerate(ordered)}
    intervals = tuple(round(float(times[b] - times[a]), 6) for a, b in pairwise(ordered))
    # Morning and evening checks share a date, which then cannot time them.
    timed = all(intervals)
    rows = [index[label] for label in labels]
    return Occasions(ordered, rows, intervals if timed else None, unit if timed else None)


def _natural(label: str) -> tuple[str, str]:
    """N2 comes before N10."""
    return re.sub("[0-9]+", lambda digits: digits[0].zfill(12), label.casefold()), label
