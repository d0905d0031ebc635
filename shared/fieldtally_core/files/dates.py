"""From a date as people and spreadsheets write it to its day. No time zone ever shifts a day."""

import datetime
import re
from collections.abc import Iterable, Sequence
from functools import lru_cache, partial
from typing import Literal, TypeVar

from ..arrays import Integers
from ..records.problems import InputError
from .timestamps import DAY, Place, Shape, shape_of

DateOrder = Literal["day-first", "month-first"]

EXCEL_EPOCH = datetime.datetime(1899, 12, 30)
SERIALS = range(25_569, 73_051)
"""From 1970 to 2099. Outside them, a number is more likely something else than a date."""
DATE_PARTS = {
    "day": ("day", "dy", "dd", "jour", "jj"),
    "month": ("month", "mo", "mois", "mm"),
    "year": ("year", "yr", "yyyy", "annee", "an", "aaaa"),
}
"""A date may be spread over three columns, with these headers, the surest first."""

_Years = TypeVar("_Years", int, Integers)
# The grammar passes over any sign, but in a typed date one may mean a doubt or a range.
_PLAIN = re.compile(r"\w[\w ,./:+-]*(?<![,/:+-])")
_NUMERIC = re.compile(r"[0-9]+(?:([-/. ])[0-9]+\1[0-9]+)?")
_ZERO_DECIMALS = re.compile(r"[.,]0+$")


def full_year(year: _Years) -> _Years:
    """Two digits stand for a year from 1969 to 2068, as in POSIX."""
    full: _Years = year + (year < 100) * 1900 + (year < 69) * 100
    return full


def date_parts_in(headers: Sequence[str]) -> dict[str, int]:
    """The position of each of `DATE_PARTS` that is there. `headers` are folded."""
    return {
        part: found[0]
        for part, spellings in DATE_PARTS.items()
        if (found := [headers.index(text) for text in spellings if text in headers])
    }


def whole_date(day: str, month: str, year: str) -> str:
    """In a form whose order is beyond doubt. A `day` that holds the whole date is left as it is."""
    number, month, year = (_ZERO_DECIMALS.sub("", part) for part in (day, month, year))
    if len(number) > 4 or not (number or month or year):
        return day
    if not month.isdecimal():
        return f"{number} {month} {year}"
    if len(year) == 2 and year.isdecimal():
        year = str(full_year(int(year)))
    return f"{year}-{month}-{number}"


def orders_shown(texts: Iterable[str]) -> set[DateOrder]:
    """The orders that some text proves: `22/06/2010` does, `01/06/2010` does not."""
    shown: set[DateOrder] = set()
    for text in texts:
        if (shape := shape_of(text)) and shape.open_order:
            first, second = (_number(text, place) for place in shape.date[:2])
            if second <= 12 < first <= 31:
                shown.add("day-first")
            elif first <= 12 < second <= 31:
                shown.add("month-first")
    return shown


def from_serial(days: float, epoch: datetime.datetime = EXCEL_EPOCH) -> datetime.datetime:
    """A spreadsheet's date that lost its format. Raises `InputError`."""
    if not SERIALS.start <= days < SERIALS.stop:
        raise InputError("not_a_date")
    return epoch + datetime.timedelta(seconds=round(days * DAY))


# A table has many rows to a day.
@lru_cache(maxsize=4096)
def parse_datetime(text: str, order: DateOrder | None = None) -> datetime.datetime:
    """A date, at midnight unless it has a time, with an offset only if one is written.

    Raises `InputError`, also where day and month could be swapped and `order` is None.
    """
    text = " ".join(text.split())
    shape = shape_of(text) if _PLAIN.fullmatch(text) else None
    if shape and shape.is_count:
        return from_serial(float(text.replace(",", ".")))
    if not shape or len(shape.date) != 3:
        raise InputError("not_a_date")
    year, month, day = _date(text, shape, order)
    number = partial(_number, text)
    seconds, valid = shape.time_of_day(number)
    # 24:00 would shift the day.
    if not (valid and seconds < DAY and 1900 <= year < 3000):
        raise InputError("not_a_date")
    try:
        ahead = datetime.timedelta(seconds=shape.ahead_of_utc(number))
        zone = datetime.timezone(ahead) if shape.offset else None
        return datetime.datetime(year, month, day, tzinfo=zone) + datetime.timedelta(0, seconds)
    except ValueError:
        raise InputError("not_a_date") from None


def _number(text: str, place: Place) -> int:
    return place if isinstance(place, int) else int(text[slice(*place)])


def _date(text: str, shape: Shape, order: DateOrder | None) -> tuple[int, int, int]:
    """The year, month and day."""
    spans = [place for place in shape.date if not isinstance(place, int)]
    numeric = _NUMERIC.fullmatch(text, spans[0][0], spans[-1][1])
    if len(spans) == 3 and not numeric:
        raise InputError("not_a_date")
    first, second, third = (_number(text, place) for place in shape.date)
    year, month, day = first, second, third
    start, end = spans[-1 if shape.open_order else 0]
    is_short = end - start == 2
    if numeric and shape.open_order:
        if is_short and numeric[1] == "-":
            raise InputError("date_short_year")
        (day, month), year = _day_and_month(first, second, order), third
    return full_year(year) if is_short else year, month, day


def _day_and_month(first: int, second: int, order: DateOrder | None) -> tuple[int, int]:
    if order is None:
        if first != second and 1 <= min(first, second) <= max(first, second) <= 12:
            raise InputError("date_ambiguous")
        order = "month-first" if second > 12 else "day-first"
    return (first, second) if order == "day-first" else (second, first)
