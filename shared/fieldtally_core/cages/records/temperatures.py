"""A site's temperatures: its logger files as one series, with the gap rule and degree-days.

Times are seconds on the logger's own clock. A day runs from noon to noon, and is numbered by the
date on which it starts.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from ...arrays import Floats, Integers, Times
from ...files.loggers.readings import by_day, moment_text
from ...files.timestamps import DAY, HOUR
from ...records.problems import Json

MAX_GAP = 6 * HOUR
BASE_STEP = 0.25
BASES = np.arange(0, 50 + 2 * BASE_STEP, BASE_STEP)
"""Degree-days are tabulated at these bases, and interpolated between them."""

_EPOCH = date(1970, 1, 1).toordinal()
_FINEST_FILL = 300
_AGREEMENT_C = 1.0


def day_number(day: str) -> int:
    return date.fromisoformat(day).toordinal() - _EPOCH


def day_text(number: int) -> str:
    return date.fromordinal(number + _EPOCH).isoformat()


def noon(day: int) -> int:
    return day * DAY + DAY // 2


class Steps(NamedTuple):
    """Stretches of time, end to end, each at one temperature and within one day."""

    starts: Floats
    """In days since the first one began."""
    lengths: Floats
    celsius: Floats

    def degree_days(self, groups: Integers, count: int, weights: Floats | float = 1.0) -> Floats:
        """For each of `BASES` (rows), the weighted sum over each group of steps (columns)."""
        # One histogram serves every base: sum (T - base) is sum T - base * time, above the base.
        cells = np.searchsorted(BASES, self.celsius) * count + groups

        def above_each_base(values: Floats) -> Floats:
            sums = np.bincount(cells, values, (len(BASES) + 1) * count).reshape(-1, count)
            return np.cumsum(sums[:0:-1], axis=0, dtype=np.float64)[::-1]

        time = self.lengths * weights
        heat = above_each_base(time * self.celsius) - BASES[:, None] * above_each_base(time)
        return np.maximum(heat, 0)


def at_bases(table: NDArray[np.floating], bases: Floats) -> NDArray[np.floating]:
    """One row for each of `bases`, from a table with one for each of `BASES`."""
    position = bases / BASE_STEP
    below = position.astype(np.intp)
    rows: NDArray[np.floating] = table[below + 1]
    lower = table[below]
    rows -= lower
    rows *= (position - below).astype(table.dtype)[:, None]
    rows += lower
    return rows


@dataclass(frozen=True)
class Temperatures:
    times: Integers
    """Sorted, with no repeat, and never empty."""
    celsius: Floats
    steps: Integers
    """The interval at which the logger of each reading was set."""
    disagreements: int = 0
    """Times at which two files differ by more than a degree."""

    @classmethod
    def merged(cls, files: Sequence[tuple[Times, Floats]]) -> Self:
        """The same whatever the order of the files, and however often each is given.

        Where they differ at one time, the reading is halfway between the extremes.
        """
        seconds = [times.astype("datetime64[s]").astype(np.int64) for times, _ in files]
        times = np.concatenate(seconds)
        order = np.argsort(times, kind="stable")
        times, firsts = np.unique(times[order], return_index=True)
        celsius = np.concatenate([values for _, values in files])[order]
        low, high = np.minimum.reduceat(celsius, firsts), np.maximum.reduceat(celsius, firsts)
        steps = np.concatenate([np.full(len(each), _usual_step(each)) for each in seconds])[order]
        disagreements = int(np.count_nonzero(high - low > _AGREEMENT_C))
        return cls(times, (low + high) / 2, np.minimum.reduceat(steps, firsts), disagreements)

    def first_gap(self, first_day: int, last_day: int) -> tuple[int, int] | None:
        """The first stretch of over six hours with no reading, between two noons."""
        start, end = noon(first_day), noon(last_day)
        inside = self.times[slice(*np.searchsorted(self.times, [start, end]))]
        marks = np.concatenate([[start], inside, [end]])
        long = np.flatnonzero(np.diff(marks) > MAX_GAP)
        return (int(marks[long[0]]), int(marks[long[0] + 1])) if len(long) else None

    def whole_days(self) -> Integers:
        """The days that have no gap."""
        days = np.unique((self.times - DAY // 2) // DAY)
        return days[[self.first_gap(day, day + 1) is None for day in days.tolist()]]

    def between(self, first_day: int, last_day: int) -> Steps:
        """From noon to noon. A reading holds until the next, and missing ones are interpolated."""
        start, end = noon(first_day), noon(last_day)
        first, last = np.searchsorted(self.times, [start, end], side="right")
        near = slice(max(first - 1, 0), last + 1)
        times, celsius = self.times[near], self.celsius[near]
        filled = _filled(times, self.steps[near])
        noons = np.arange(start, end + 1, DAY)
        edges = np.union1d(filled[(filled > start) & (filled < end)], noons)
        in_force = np.maximum(np.searchsorted(filled, edges[:-1], side="right") - 1, 0)
        held = np.interp(filled[in_force], times, celsius)
        return Steps((edges[:-1] - start) / DAY, np.diff(edges) / DAY, held)

    def to_json(self) -> Json:
        """With each calendar day's least, mean and greatest reading."""
        days, least, mean, greatest = by_day(self.times, self.celsius)
        daily = {"min_c": least, "mean_c": mean, "max_c": greatest}
        return {
            "readings": len(self.times),
            "first": moment_text(self.times[0]),
            "last": moment_text(self.times[-1]),
            "disagreements": self.disagreements,
            "gaps": [
                [moment_text(self.times[at]), moment_text(self.times[at + 1])]
                for at in np.flatnonzero(np.diff(self.times) > MAX_GAP)
            ],
            "daily": {
                "day": [day_text(day) for day in days.tolist()],
                **{name: values.round(2).tolist() for name, values in daily.items()},
            },
        }


def _usual_step(times: Integers) -> int:
    return int(np.median(np.diff(times))) if len(times) > 1 else MAX_GAP


def _filled(times: Integers, steps: Integers) -> Floats:
    """`times`, and those at which a reading is missing."""
    spans = np.diff(times)
    wanted = np.minimum(spans, MAX_GAP) / np.maximum(steps[:-1], _FINEST_FILL)
    ends = np.concatenate([[0], np.cumsum(np.maximum(np.rint(wanted), 1))])
    return np.asarray(np.interp(np.arange(ends[-1] + 1), ends, times))
