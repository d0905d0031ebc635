"""How dates and times are written: the one grammar of tables and loggers.

A text is understood by its shape, in which every digit is a zero, as in `00/00/0000 0:00 PM`.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from .spelling import folded

DAY = 86_400
HOUR = 3_600
MAX_LENGTH = 60
"""A longer cell is neither a time nor a temperature."""
MAX_SHAPES = 5_000

Place = tuple[int, int] | int
"""Where a number's digits start and end in the text, or the number itself."""
NumberAt = Callable[[Place], Any]
"""Gives the number at a place: of one text, or as an array of many with the same shape."""
Offset = tuple[int, Place, Place]
"""Its sign, hours and minutes."""

_ZEROED = bytes.maketrans(b"123456789", b"000000000")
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
_CLOCKS = (
    re.compile(r"(?<![0:])(00?)(?::| ?[hH] ?)(00?)(?:(?::|min ?)(00?)([.,]0+)?s?|min)?(?!0)"),
    re.compile(r"(?<=0[ T])(00?)\.(00)(?:\.(00)(\.0+)?)?(?![0.])"),
    re.compile(r"(?<=^0{8})[ T_]?(00)(00)(00)?(\.0+)?(?!0)"),
    re.compile(r"(?<=0 )(00?) ?[hH]\b(0{9})?(0{9})?(0{9})?"),
)
_OFFSET = re.compile(r"(?:UTC|GMT)? ?([+-])(00?):?(00)?\)?$")
_ZONE = re.compile(r"[Zz]|UTC|utc|[A-Z]{1,3}[SDEAM]T")
_TOKEN = re.compile(r"0+|[ap]\. ?m\b|[^\W\d_]+", re.IGNORECASE)
_COUNT = re.compile(r"0{5}(?:[.,]0+)?|0{10}(?:000|\.0+)?")
_MORNING = {folded(word) for word in ("am", "dop", "vorm", "上午", "午前", "오전")}
_AFTERNOON = {folded(word) for word in ("pm", "odp", "nachm", "下午", "午後", "오후")}
_FILLER = re.compile(
    r"(?:mon|tues?|wed(?:nes)?|thu(?:rs)?|fri|sat(?:ur)?|sun)(?:day)?"
    r"|(?:lun|mar|jeu|same|vendre|mercre)di|dimanche|lun|mer|jeu|ven|sam|dim"
    r"|t|a|at|le|er|st|nd|rd|th"
)


@dataclass(frozen=True)
class Shape:
    date: tuple[Place, ...] = ()
    """Three places, or a month's number where it is named. Year first, unless `open_order`.

    One place alone holds a spreadsheet's day number.
    """
    open_order: bool = False
    clock: tuple[Place, ...] = ()
    afternoon: bool | None = None
    offset: Offset | None = None
    is_count: bool = False
    """A bare number: a spreadsheet's days, or Unix time."""

    def time_of_day(self, number: NumberAt) -> tuple[Any, Any]:
        """The seconds since midnight, and whether a clock can show them."""
        hour, minute, second = map(number, self.clock or (0, 0, 0))
        valid = (minute < 60) & (second <= 60)
        if self.afternoon is not None:
            valid &= (hour <= 12) | (self.afternoon & (hour < 24))
            hour = hour % 12 + 12 * self.afternoon
        seconds = hour * HOUR + minute * 60 + second
        return seconds, valid & (seconds <= DAY)

    def ahead_of_utc(self, number: NumberAt) -> Any:
        """In seconds. Zero where no offset is written."""
        sign, hours, minutes = self.offset or (1, 0, 0)
        return sign * (number(hours) * HOUR + number(minutes) * 60)


def zeroed(text: str) -> str:
    return text.encode(errors="replace").translate(_ZEROED).decode()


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
    clock: tuple[Place, ...] = ()
    offset: Offset | None = None
    afternoon = None
    if found := next(filter(None, (form.search(text) for form in _CLOCKS)), None):
        clock = tuple(found.span(part) if found[part] else 0 for part in (1, 2, 3))
        zone = _OFFSET.search(text, found.end())
        if zone and "0" not in text[found.end() : zone.start()]:
            offset = (int(f"{zone[1]}1"), zone.span(2), zone.span(3) if zone[3] else 0)
            text = text[: zone.start()]
        text = text[: found.start()] + " " * len(found[0]) + text[found.end() :]
    numbers: list[tuple[int, int]] = []
    month, is_tuesday = 0, False
    for token in _TOKEN.finditer(text):
        word = folded(token[0])
        if word.startswith("0"):
            numbers.append(token.span())
        elif clock and is_half_day(word):
            afternoon = word in _AFTERNOON
        elif named := _MONTH_NUMBERS.get(word):
            # The last, because "mar." is also a French Tuesday.
            month, is_tuesday = named, word == "mar"
        elif clock and _ZONE.fullmatch(token[0]):
            offset = offset or ((1, 0, 0) if word in ("z", "utc", "gmt") else None)
        elif not _FILLER.fullmatch(word):
            return None
    if not numbers:
        return Shape((), False, clock, afternoon, offset) if clock and not month else None
    if clock and not month and [end - start for start, end in numbers] == [5]:
        return Shape(tuple(numbers), False, clock, afternoon, offset)
    date = _date(numbers, 0 if is_tuesday and len(numbers) != 2 else month)
    return Shape(*date, clock, afternoon, offset) if date else None


def _date(numbers: list[tuple[int, int]], month: int) -> tuple[tuple[Place, ...], bool] | None:
    widths = "".join(str(min(end - start, 9)) for start, end in numbers)
    if month:
        if not re.fullmatch("[12][24]|4[12]", widths):
            return None
        year, day = numbers if widths[0] == "4" else reversed(numbers)
        return (year, month, day), False
    if widths == "8":
        at = numbers[0][0]
        return ((at, at + 4), (at + 4, at + 6), (at + 6, at + 8)), False
    if re.fullmatch("4[12][12]|[12][12][24]", widths):
        return tuple(numbers), widths[0] != "4"
    return None
