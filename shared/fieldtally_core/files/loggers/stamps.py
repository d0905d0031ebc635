"""The numbers that timestamps hold, before the order of day, month and year is known."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Self

import numpy as np

from ...arrays import Floats, Integers, Mask
from ..dates import FIRST_SHORT_YEAR, SERIALS, WEEKDAYS, month_named
from ..spelling import folded
from .readings import DAY, HOUR, DateOrder
from .shapes import MAX_LENGTH, MAX_SHAPES, Alike, Span, by_shape, zeroed

Offset = tuple[int, Span | int, Span | int]
"""Its sign, hours and minutes."""

MIDNIGHT = re.compile(r"[ T]0?0:00(?::00)?$")

_CLOCKS = (
    re.compile(r"(?<![0:])(00?)(?::| ?[hH] ?)(00?)(?:(?::|min ?)(00?)([.,]0+)?s?|min)?(?!0)"),
    re.compile(r"(?<=0[ T])(00?)\.(00)(?:\.(00)(\.0+)?)?(?![0.])"),
    re.compile(r"(?<=^0{8})[ T_]?(00)(00)(00)?(\.0+)?(?!0)"),
    re.compile(r"(?<=0 )(00?) ?[hH]\b(0{9})?(0{9})?(0{9})?"),
)
_OFFSET = re.compile(r"(?:UTC|GMT)? ?([+-])(00?):?(00)?\)?$")
_ZONE = re.compile(r"Z|UTC|[A-Z]{1,3}[SDEAM]T")
_TOKEN = re.compile(r"0+|[ap]\. ?m\b|[^\W\d_]+", re.IGNORECASE)
_COUNT = re.compile(r"0{5}(?:[.,]0+)?|0{10}(?:000|\.0+)?")
_MORNING = {folded(word) for word in ("am", "dop", "vorm", "上午", "午前", "오전")}
_AFTERNOON = {folded(word) for word in ("pm", "odp", "nachm", "下午", "午後", "오후")}
_FILLER = re.compile(rf"{WEEKDAYS}|lun|mar|mer|jeu|ven|sam|dim|t|a|at|le|er|st|nd|rd|th")
_YEARS = range(1970, 2100)
_FIELDS_OF: dict[DateOrder, tuple[int, int, int]] = {
    "day-first": (2, 1, 0),
    "month-first": (2, 0, 1),
    "year-first": (0, 1, 2),
}
ORDERS = tuple(_FIELDS_OF)


@dataclass(frozen=True)
class Shape:
    date: tuple[Span | int, ...] = ()
    """Three places, or a month's number where it is named. Year first, unless `open_order`.

    One place alone holds a spreadsheet's day number.
    """
    open_order: bool = False
    clock: tuple[Span | int, ...] = ()
    afternoon: bool | None = None
    offset: Offset | None = None
    is_count: bool = False
    """A bare number: a spreadsheet's days, or Unix time."""


def shape_of(text: str) -> Shape | None:
    """None unless the text is a date, a time of day, or both."""
    return _shape(zeroed(text)) if len(text) <= MAX_LENGTH else None


def is_half_day(text: str) -> bool:
    return folded(text) in _MORNING | _AFTERNOON


@lru_cache(maxsize=MAX_SHAPES)
def _shape(text: str) -> Shape | None:
    if "0" not in text:
        return None
    if _COUNT.fullmatch(text):
        return Shape(is_count=True)
    text = re.sub(r"\s", " ", text)
    clock: tuple[Span | int, ...] = ()
    offset: Offset | None = None
    afternoon = None
    if found := next(filter(None, (form.search(text) for form in _CLOCKS)), None):
        clock = tuple(found.span(part) if found[part] else 0 for part in (1, 2, 3))
        zone = _OFFSET.search(text, found.end())
        if zone and "0" not in text[found.end() : zone.start()]:
            offset = (int(f"{zone[1]}1"), zone.span(2), zone.span(3) if zone[3] else 0)
            text = text[: zone.start()]
        text = text[: found.start()] + " " * len(found[0]) + text[found.end() :]
    numbers: list[Span] = []
    month = 0
    for token in _TOKEN.finditer(text):
        word = folded(token[0])
        if word.startswith("0"):
            numbers.append(token.span())
        elif clock and is_half_day(word):
            afternoon = word in _AFTERNOON
        elif named := month_named(word):
            # The last, because "mar." is also a French Tuesday.
            month = named
        elif clock and _ZONE.fullmatch(token[0]):
            offset = offset or ((1, 0, 0) if word in ("z", "utc", "gmt") else None)
        elif not _FILLER.fullmatch(word):
            return None
    if not numbers:
        return Shape((), False, clock, afternoon, offset) if clock and not month else None
    if clock and not month and [end - start for start, end in numbers] == [5]:
        return Shape(tuple(numbers), False, clock, afternoon, offset)
    date = _date(numbers, month)
    return Shape(*date, clock, afternoon, offset) if date else None


def _date(numbers: list[Span], month: int) -> tuple[tuple[Span | int, ...], bool] | None:
    widths = "".join(str(min(end - start, 9)) for start, end in numbers)
    if widths == "8":
        at = numbers[0][0]
        return ((at, at + 4), (at + 4, at + 6), (at + 6, at + 8)), False
    if month and re.fullmatch("[12][24]|4[12]", widths):
        year, day = numbers if widths[0] == "4" else reversed(numbers)
        return (year, month, day), False
    if re.fullmatch("4[12][12]|[12][12][24]", widths):
        return tuple(numbers), widths[0] != "4"
    return None


@dataclass(frozen=True)
class Stamps:
    """The numbers written in each row's timestamp. A row that has none has zeros."""

    date: Integers
    """Three rows of numbers."""
    open_order: Mask
    clock: Integers
    """Seconds since midnight."""
    has_half_day: Mask
    offset: Floats
    """Seconds ahead of UTC, or NaN."""

    @classmethod
    def of(cls, texts: Sequence[str]) -> Self:
        size = len(texts)
        stamps = cls(
            np.zeros((3, size), np.int64),
            np.zeros(size, bool),
            np.zeros(size, np.int64),
            np.zeros(size, bool),
            np.full(size, np.nan),
        )
        for alike in by_shape(texts):
            if (shape := _shape(alike.shape)) and shape.is_count:
                stamps._fill_counts(alike.rows, [texts[row] for row in alike.rows])
            elif shape and shape.date:
                stamps._fill(alike, shape)
        return stamps

    def _fill(self, alike: Alike, shape: Shape) -> None:
        rows, number = alike.rows, alike.number
        hour, minute, second = map(number, shape.clock or (0, 0, 0))
        valid = (minute < 60) & (second <= 60)
        if shape.afternoon is not None:
            valid &= (hour <= 12) | (shape.afternoon & (hour < 24))
            hour = hour % 12 + 12 * shape.afternoon
        clock = hour * HOUR + minute * 60 + second
        date = np.array([number(place) for place in shape.date])
        if len(date) == 1:
            date = calendar(date[0] - SERIALS.start)
        self.date[:, rows] = date * (valid & (clock <= DAY))
        self.open_order[rows] = shape.open_order
        self.clock[rows] = clock
        self.has_half_day[rows] = shape.afternoon is not None
        if shape.offset:
            sign, hours, minutes = shape.offset
            self.offset[rows] = sign * (number(hours) * HOUR + number(minutes) * 60)

    def _fill_counts(self, rows: Integers, texts: list[str]) -> None:
        counts = np.array([text.replace(",", ".") for text in texts], float)
        if counts.max() < 1e5:
            seconds = (counts - SERIALS.start) * DAY
        elif np.isnan(hours := _as_dates_and_hours(counts)).mean() < 0.5:
            seconds = np.nan_to_num(hours, nan=-DAY)
        else:
            seconds = counts / (1000 if counts.max() > 1e11 else 1)
            self.offset[rows] = 0
        days, self.clock[rows] = np.divmod(np.rint(seconds).astype(np.int64), DAY)
        self.date[:, rows] = calendar(days)

    def seconds(self, order: DateOrder) -> Floats:
        """Since 1970 on the clock as written. NaN where there is no such day."""
        # Once for each run of rows that share a date.
        changes = np.diff(self.date).any(axis=0) | np.diff(self.open_order)
        firsts = np.concatenate([[0], np.flatnonzero(changes) + 1])
        date, is_open = self.date[:, firsts], self.open_order[firsts]
        year, month, day = np.where(is_open, date[list(_FIELDS_OF[order])], date)
        year = full_year(year)
        days = np.repeat(days_since_1970(year, month, day), np.diff(firsts, append=len(self.clock)))
        return days * DAY + self.clock


def full_year(year: Integers) -> Integers:
    return np.where(year < 100, year + np.where(year < FIRST_SHORT_YEAR, 2000, 1900), year)


def _as_dates_and_hours(counts: Floats) -> Floats:
    """The seconds that `2025060314` stands for, or NaN. As Unix time it would be in 2034."""
    whole = counts.astype(np.int64)
    days = days_since_1970(whole // 10**6, whole // 10**4 % 100, whole // 100 % 100)
    return np.where(whole % 100 <= 24, days * DAY + whole % 100 * HOUR, np.nan)


def days_since_1970(year: Integers, month: Integers, day: Integers) -> Floats:
    months = (year - _YEARS.start) * 12 + month - 1
    valid = (year >= _YEARS.start) & (year < _YEARS.stop) & (month >= 1) & (month <= 12)
    firsts = np.arange(12 * len(_YEARS) + 1).astype("datetime64[M]").astype("datetime64[D]")
    first, following = (firsts.astype(np.int64)[months * valid + step] for step in (0, 1))
    return np.where(valid & (day >= 1) & (day <= following - first), first + day - 1, np.nan)


def calendar(days: Integers) -> Integers:
    """The year, month and day of each."""
    months = days.astype("datetime64[D]").astype("datetime64[M]")
    years, month = np.divmod(months.astype(np.int64), 12)
    day = days - months.astype("datetime64[D]").astype(np.int64)
    return np.array([years + 1970, month + 1, day + 1])
