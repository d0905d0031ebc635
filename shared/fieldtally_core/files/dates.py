"""Dates and times as people and spreadsheets write them. No time zone ever shifts a day."""

import datetime
import re
from collections.abc import Iterable
from typing import Literal

from ..records.problems import InputError
from .spelling import folded

DateOrder = Literal["day-first", "month-first"]

EXCEL_EPOCH = datetime.datetime(1899, 12, 30)
SERIALS = range(25_569, 73_051)
"""From 1970 to 2099. Outside them, a number is more likely something else than a date."""
FIRST_SHORT_YEAR = 69
"""Two digits stand for a year from 1969 to 2068, as in POSIX."""
_MAX_LENGTH = 60

_MONTHS = (
    "january janvier jan janv",
    "february fevrier feb fev fevr",
    "march mars mar",
    "april avril apr avr",
    "may mai",
    "june juin jun",
    "july juillet jul juil",
    "august aout aug",
    "september septembre sep sept",
    "october octobre oct",
    "november novembre nov",
    "december decembre dec",
)
_MONTH_NUMBERS = {name: n for n, names in enumerate(_MONTHS, 1) for name in names.split()}

_TIME = re.compile(
    r"(?:T|,? +)([0-9]{1,2})[:h]([0-9]{2})(?::([0-9]{2})(?:[.,][0-9]+)?)?"
    r" ?(?:([ap])\.?m\.?)? ?(Z|UTC|[+-][0-9]{2}(?::?[0-9]{2})?)?$",
    re.IGNORECASE,
)
WEEKDAYS = (
    r"(?:mon|tues?|wed(?:nes)?|thu(?:rs)?|fri|sat(?:ur)?|sun)(?:day)?"
    r"|lundi|mardi|mercredi|jeudi|vendredi|samedi|dimanche"
)
_WEEKDAY = re.compile(rf"^(?:{WEEKDAYS})[.,]? +", re.IGNORECASE)
_YEAR_FIRST = re.compile(r"([0-9]{4})([-/.])([0-9]{1,2})\2([0-9]{1,2})")
_COMPACT = re.compile(r"((?:19|20)[0-9]{2})()([01][0-9])([0-3][0-9])")
_YEAR_LAST = re.compile(r"([0-9]{1,2})([-/. ])([0-9]{1,2})\2([0-9]{4}|[0-9]{2})")
_DAY, _MONTH = r"(?P<day>[0-9]{1,2})(?:er|st|nd|rd|th)?", r"(?P<month>[^\W\d_]+)"
_NAMED = [
    re.compile(rf"{first}[-/., ]*{second}[-/., ]*(?<![0-9])(?P<year>[0-9]{{4}}|[0-9]{{2}})")
    for first, second in ((_DAY, _MONTH), (_MONTH, _DAY))
]
_SERIAL = re.compile(r"[0-9]{5}(?:[.,][0-9]+)?")


def month_named(word: str) -> int | None:
    return _MONTH_NUMBERS.get(folded(word))


def orders_shown(texts: Iterable[str]) -> set[DateOrder]:
    """The orders that some text proves: `22/06/2010` does, `01/06/2010` does not."""
    shown: set[DateOrder] = set()
    for text in texts:
        if parts := _YEAR_LAST.match(_WEEKDAY.sub("", text.strip())):
            first, second = int(parts[1]), int(parts[3])
            if second <= 12 < first <= 31:
                shown.add("day-first")
            elif first <= 12 < second <= 31:
                shown.add("month-first")
    return shown


def from_serial(days: float, epoch: datetime.datetime = EXCEL_EPOCH) -> datetime.datetime:
    """A spreadsheet's date that lost its format. Raises `InputError`."""
    if not SERIALS.start <= days < SERIALS.stop:
        raise InputError("not_a_date")
    return epoch + datetime.timedelta(seconds=round(days * 86_400))


def parse_datetime(text: str, order: DateOrder | None = None) -> datetime.datetime:
    """A date, at midnight unless a time follows it, with an offset only if one is written.

    Raises `InputError`, also where day and month could be swapped and `order` is None.
    """
    text = _WEEKDAY.sub("", " ".join(text.split()))
    if len(text) > _MAX_LENGTH:
        raise InputError("not_a_date")
    if _SERIAL.fullmatch(text):
        return from_serial(float(text.replace(",", ".")))
    time = _TIME.search(text)
    try:
        day = _date(text[: time.start()] if time else text, order)
        return datetime.datetime.combine(day, _time(time) if time else datetime.time())
    except InputError:
        raise
    except ValueError:
        raise InputError("not_a_date") from None


def _date(text: str, order: DateOrder | None) -> datetime.date:
    if parts := _YEAR_FIRST.fullmatch(text) or _COMPACT.fullmatch(text):
        return datetime.date(full_year(parts[1]), int(parts[3]), int(parts[4]))
    if parts := _YEAR_LAST.fullmatch(text):
        if parts[2] == "-" and len(parts[4]) == 2:
            raise InputError("date_short_year")
        return _ordered(int(parts[1]), int(parts[3]), full_year(parts[4]), order)
    for form in _NAMED:
        if (parts := form.fullmatch(text)) and (month := month_named(parts["month"])):
            return datetime.date(full_year(parts["year"]), month, int(parts["day"]))
    raise InputError("not_a_date")


def _ordered(first: int, second: int, year: int, order: DateOrder | None) -> datetime.date:
    if order is None:
        if first != second and 1 <= min(first, second) <= max(first, second) <= 12:
            raise InputError("date_ambiguous")
        order = "month-first" if second > 12 else "day-first"
    day, month = (first, second) if order == "day-first" else (second, first)
    return datetime.date(year, month, day)


def full_year(digits: str) -> int:
    year = int(digits)
    if len(digits) == 2:
        return year + (1900 if year >= FIRST_SHORT_YEAR else 2000)
    if not 1900 <= year < 3000:
        raise InputError("not_a_date")
    return year


def _time(parts: re.Match[str]) -> datetime.time:
    hour, minute, second, half, zone = parts.groups()
    hours = int(hour)
    if half:
        if hours > 12:
            raise InputError("not_a_date")
        hours = hours % 12 + (12 if half in "pP" else 0)
    offset = "Z" if zone and zone.isalpha() else zone or ""
    return datetime.time.fromisoformat(f"{hours:02}:{minute}:{second or '00'}{offset}")
