"""The numbers that timestamps hold, before the order of day, month and year is known."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from ...arrays import Floats, Integers, Mask
from ..dates import SERIALS, full_year
from ..timestamps import DAY, HOUR, Shape, shape_of
from .readings import DateOrder
from .shapes import Alike, by_shape

MIDNIGHT = re.compile(r"[ T]0?0:00(?::00)?$")

_YEARS = range(1970, 2100)
_FIELDS_OF: dict[DateOrder, tuple[int, int, int]] = {
    "day-first": (2, 1, 0),
    "month-first": (2, 0, 1),
    "year-first": (0, 1, 2),
}
ORDERS = tuple(_FIELDS_OF)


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
            if (shape := shape_of(alike.shape)) and shape.is_count:
                stamps._fill_counts(alike.rows, [texts[row] for row in alike.rows])
            elif shape and shape.date:
                stamps._fill(alike, shape)
        return stamps

    def _fill(self, alike: Alike, shape: Shape) -> None:
        rows, number = alike.rows, alike.number
        clock, valid = shape.time_of_day(number)
        date = np.array([number(place) for place in shape.date])
        if len(date) == 1:
            date = calendar(date[0] - SERIALS.start)
        self.date[:, rows] = date * valid
        self.open_order[rows] = shape.open_order
        self.clock[rows] = clock
        self.has_half_day[rows] = shape.afternoon is not None
        if shape.offset:
            self.offset[rows] = shape.ahead_of_utc(number)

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
