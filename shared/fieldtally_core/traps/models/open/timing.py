"""The unit of time that rates are given in."""

import statistics
from collections.abc import Sequence

# For each unit: the shortest usual interval that it suits, the next unit, and how many make one.
_SMALLER = {"year": (0.2, "month", 12), "month": (0.5, "day", 365.25 / 12)}


def in_suitable_unit(
    intervals: Sequence[float] | None, unit: str | None
) -> tuple[Sequence[float] | None, str | None]:
    """Monthly trapping says little of any one year's survival, so its rates are monthly.

    >>> in_suitable_unit([0.125, 0.125], "year")
    ([1.5, 1.5], 'month')
    """
    while intervals and unit in _SMALLER and statistics.median(intervals) < _SMALLER[unit][0]:
        _, unit, factor = _SMALLER[unit]
        intervals = [length * factor for length in intervals]
    return intervals and [round(length, 6) for length in intervals], unit
