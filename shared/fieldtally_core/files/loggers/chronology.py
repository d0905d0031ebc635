"""From timestamps to times. How the dates run on through midnight shows how they are written."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import permutations

import numpy as np

from ...arrays import Floats, Integers, Mask
from ...records.problems import InputError, Problem
from ..dates import full_year
from ..timestamps import DAY, HOUR
from .readings import DateOrder, moment_text
from .stamps import ORDERS, Stamps, calendar, days_since_1970

_CONVINCING = 2
"""One midnight crossed without a break, or two changes of date within a day of each other."""
_PATTERNS: dict[DateOrder, re.Pattern[str]] = {
    "day-first": re.compile(r"\b(?:dd|jj)\Wmm\W(?:yy|aa)", re.IGNORECASE),
    "month-first": re.compile(r"\bmm\W(?:dd|jj)\W(?:yy|aa)", re.IGNORECASE),
    "year-first": re.compile(r"\b(?:yy|aa)\Wmm\W(?:dd|jj)", re.IGNORECASE),
}


@dataclass(frozen=True)
class Hints:
    """What a file says of its dates, for when it is too short to show their order."""

    heading: str
    preamble: Sequence[str]

    def support(self, order: DateOrder, seconds: Floats) -> bool:
        """By a pattern such as dd/mm/yyyy, or a line such as an iButton's "Mission Start: ..."."""
        stated = Stamps.of(["", *(line.partition(":")[2].strip() for line in self.preamble)])
        days = stated.seconds(order)[~stated.open_order] // DAY
        return bool(_PATTERNS[order].search(self.heading) or np.isin(days, seconds // DAY).any())


def settle_times(
    stamps: Stamps, order: DateOrder | None, hints: Hints, warnings: list[Problem]
) -> Floats:
    """Each row's time in seconds, or NaN. Raises `InputError` where it could be another."""
    _check_times_of_day(stamps)
    seconds = stamps.seconds(order or _order_shown(stamps, hints))
    dated = ~np.isnan(seconds)
    if order and np.count_nonzero(stamps.open_order & ~dated) > np.count_nonzero(dated) / 10:
        raise InputError("logger_wrong_date_order")
    if not dated.any():
        return seconds
    _check_half_days(stamps, seconds, dated)
    if len(jumps := _swapped_dates(seconds[dated])):
        jump = Problem("logger_dates_jump", params={"time": moment_text(jumps[0])})
        if len(jumps) > 1 and not order:
            raise InputError.of([jump])
        warnings.append(jump)
    offset = first_offset(stamps)
    # On one clock throughout, so that summer time neither repeats an hour nor skips one.
    return seconds if offset is None else seconds - np.nan_to_num(stamps.offset - offset)


def first_offset(stamps: Stamps) -> int | None:
    """The offset from UTC of the earlier end of the file."""
    rows = np.flatnonzero(~np.isnan(stamps.offset))
    if not len(rows):
        return None
    seconds = stamps.seconds("day-first")
    return int(stamps.offset[rows[-1] if seconds[rows[-1]] < seconds[rows[0]] else rows[0]])


def _order_shown(stamps: Stamps, hints: Hints) -> DateOrder:
    if not stamps.open_order.any():
        return "year-first"
    readings = {order: stamps.seconds(order) for order in ORDERS}
    lost = {order: int(np.isnan(seconds).sum()) for order, seconds in readings.items()}
    scores = {
        order: _continuity(seconds[~np.isnan(seconds)]) for order, seconds in readings.items()
    }
    likely = [order for order in ORDERS if scores[order] > max(scores.values()) - _CONVINCING]
    fewest = min(lost[order] for order in likely)
    likely = [order for order in likely if lost[order] == fewest]
    if len(likely) > 1:
        likely = [order for order in likely if hints.support(order, readings[order])] or likely
    first, *others = likely
    if fewest - min(lost.values()) > len(stamps.clock) / 10:
        raise InputError("logger_date_orders_mixed")
    for other in others:
        differ = np.flatnonzero(np.abs(readings[first] - readings[other]) > 0)
        if len(differ):
            one, another = (moment_text(readings[o][differ[0]])[:10] for o in (first, other))
            raise InputError("logger_date_ambiguous", one=one, other=another)
    return first


def _new_day(seconds: Floats) -> Mask:
    return np.asarray(np.diff(seconds.astype(np.int64) // DAY), bool)


def _continuity(seconds: Floats) -> int:
    intervals = np.abs(np.diff(seconds))[_new_day(seconds)]
    return int(np.sum(intervals <= DAY) + np.sum(intervals <= _unbroken(seconds)))


def _unbroken(seconds: Floats) -> float:
    """The longest interval that is not a break in the series. Zero for one reading a day."""
    intervals = np.abs(np.diff(seconds))
    within_days = intervals[~_new_day(seconds) & (intervals > 0)]
    return min(2 * float(np.median(within_days)), DAY) if len(within_days) else 0


def _swapped_dates(seconds: Floats) -> Integers:
    """The times at which the series breaks, but would not with day, month and year exchanged.

    A spreadsheet set to another country does this to the dates that it can make sense of.
    """
    unbroken = _unbroken(seconds)
    breaks = np.flatnonzero(np.abs(np.diff(seconds)) > 2 * DAY)

    def all_ways(written: Floats) -> list[Floats]:
        parts = calendar((written // DAY).astype(np.int64)) % 100
        return [
            days_since_1970(full_year(year), month, day) * DAY + written % DAY
            for year, month, day in permutations(parts)
        ]

    mended = np.zeros(len(breaks), bool)
    for before in all_ways(seconds[breaks]):
        for after in all_ways(seconds[breaks + 1]):
            mended |= (np.abs(after - before) <= unbroken) & (after // DAY != before // DAY)
    return seconds[breaks[mended]].astype(np.int64)


def _check_times_of_day(stamps: Stamps) -> None:
    if not stamps.clock.any():
        dates = stamps.date[:, stamps.date.any(axis=0)]
        if 0 < 2 * np.unique(dates, axis=1).shape[1] <= dates.shape[1]:
            raise InputError("logger_no_clock")


def _check_half_days(stamps: Stamps, seconds: Floats, dated: Mask) -> None:
    clock, days = stamps.clock[dated], seconds[dated].astype(np.int64) // DAY
    hours = clock // HOUR
    if not stamps.has_half_day.any() and hours.min() >= 1 and hours.max() == 12:
        from_twelve_to_one = np.abs(np.diff(hours)) >= 9
        if np.any(from_twelve_to_one & (np.diff(days) == 0)):
            raise InputError("logger_no_half_day")


def in_order(
    seconds: Integers, celsius: Floats, warnings: list[Problem]
) -> tuple[Integers, Floats]:
    """Sorted, with the first in the file of the readings that share a time."""
    times, firsts, time_of_row = np.unique(seconds, return_index=True, return_inverse=True)
    kept = celsius[firsts]
    if repeats := len(seconds) - len(times):
        params = {
            "count": repeats,
            "different": int(np.count_nonzero(celsius != kept[time_of_row])),
            "time": moment_text(times[np.bincount(time_of_row) > 1][0]),
        }
        warnings.append(Problem("logger_repeated_times", params=params))
    else:
        forward = np.diff(seconds) > 0
        if forward.any() and not forward.all():
            turn = seconds[np.flatnonzero(forward != (forward.mean() >= 0.5))[0]]
            warnings.append(Problem("logger_out_of_order", params={"time": moment_text(turn)}))
    return times, kept
