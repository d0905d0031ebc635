"""What the reader is told, and what it gives back."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ...arrays import Floats, Times
from ...records.problems import Problem

DAY = 86_400
HOUR = 3_600

DateOrder = Literal["day-first", "month-first", "year-first"]
Unit = Literal["C", "F"]


@dataclass(frozen=True)
class LoggerOptions:
    """What settles an ambiguous file."""

    channel: str | int | None = None
    """A number from 1, a name, or a part of one such as a serial number."""
    date_order: DateOrder | None = None
    unit: Unit | None = None
    sheet: str | None = None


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

    @property
    def step_seconds(self) -> int | None:
        """The usual interval between readings."""
        intervals = np.sort(np.diff(self.times).astype(np.int64))
        return int(intervals[(len(intervals) - 1) // 2]) if len(intervals) else None

    def degree_days(self, base: float) -> float | None:
        """The sum of max(0, T - base) * step, so that a gap adds nothing."""
        step = self.step_seconds
        return float(np.maximum(self.celsius - base, 0).sum() * step / DAY) if step else None


def moment_text(seconds: int | np.integer) -> str:
    return str(np.datetime64(int(seconds), "s").astype("datetime64[m]")).replace("T", " ")
