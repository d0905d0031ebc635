"""What the reader is told, and what it gives back."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from ...arrays import Floats, Integers, Times
from ...records.problems import Problem
from ..timestamps import DAY, HOUR

DateOrder = Literal["day-first", "month-first", "year-first"]
Unit = Literal["C", "F", "K"]


@dataclass(frozen=True)
class LoggerOptions:
    """What settles an ambiguous file."""

    channel: str | int | None = None
    """A number from 1, a name, or a part of one such as a serial number."""
    date_order: DateOrder | None = None
    unit: Unit | None = None
    sheet: str | None = None
    where: Mapping[str, Sequence[str]] = field(default_factory=dict, hash=False)
    """Only rows with one of these values under each of these headers are read."""
    site: str | None = None
    """Whose rows to read, if the file names several sites."""


@dataclass(frozen=True, eq=False)
class Readings:
    """One channel of a file. There is at least one reading."""

    times: Times
    """On the logger's own clock, to the second, in order and with no repeat."""
    celsius: Floats
    channel: str
    channels: Sequence[str]
    """Those that hold temperatures, any of which `LoggerOptions.channel` can name."""
    warnings: list[Problem]
    unit: Unit | None = None
    """That of the file's values. None where nothing tells, and Celsius is assumed."""
    zone: str | None = None
    """The clock's time zone, where the file tells it."""
    unread: Sequence[str] = ()
    """The headers of the other columns."""
    swings: Floats | None = None
    """Half of each day's range, where a daily file has minima and maxima."""
    is_midpoint: bool = False
    """Whether `celsius` is halfway between those two."""

    @property
    def daily(self) -> str | None:
        """Where a row stands for a whole day: `sine` if its range is known, else `mean`."""
        if self.swings is not None:
            return "sine"
        at_midnight = not (self.times.astype(np.int64) % DAY).any()
        return "mean" if at_midnight and self.step_seconds == DAY else None

    @property
    def step_seconds(self) -> int | None:
        """The usual interval between readings."""
        intervals = np.sort(np.diff(self.times).astype(np.int64))
        return int(intervals[(len(intervals) - 1) // 2]) if len(intervals) else None

    def degree_days(self, base: float) -> float | None:
        """The sum of max(0, T - base) * step, so that a gap adds nothing."""
        step = self.step_seconds
        if self.is_midpoint and self.swings is not None:
            # The single sine method (Baskerville and Emin, 1969).
            above = self.celsius - base
            angle = np.arccos((-above / np.maximum(self.swings, 1e-9)).clip(-1, 1))
            return float((above * angle + self.swings * np.sin(angle)).sum() / np.pi)
        return float(np.maximum(self.celsius - base, 0).sum() * step / DAY) if step else None

    def through_the_day(self) -> tuple[Times, Floats]:
        """The readings. Daily figures become hourly ones, on a sine wave that peaks at 15:00."""
        if not self.daily:
            return self.times, self.celsius
        hours = np.arange(24)
        swings = np.zeros(len(self.times)) if self.swings is None else self.swings
        celsius = self.celsius[:, None] + swings[:, None] * np.cos((hours - 15) * np.pi / 12)
        return (self.times[:, None] + hours * np.timedelta64(HOUR, "s")).ravel(), celsius.ravel()


def moment_text(seconds: int | np.integer) -> str:
    return str(np.datetime64(int(seconds), "s").astype("datetime64[m]")).replace("T", " ")


def by_day(seconds: Integers, celsius: Floats) -> tuple[Integers, Floats, Floats, Floats]:
    """The days since 1970 that have readings, and the least, mean and greatest of each."""
    days, firsts, counts = np.unique(seconds // DAY, return_index=True, return_counts=True)
    least, total, greatest = (
        of.reduceat(celsius, firsts) for of in (np.minimum, np.add, np.maximum)
    )
    return days, least, total / counts, greatest
