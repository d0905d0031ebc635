"""From a cell to the value that its column wants."""

import datetime
import json
import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from ...records.fields import Day, Moment
from ...records.problems import InputError
from ..cell_text import NO_VALUE, NOT_AVAILABLE, choice_key, tidy
from ..cells import Cell, Uncomputed
from ..dates import EXCEL_EPOCH, DateOrder, from_serial, parse_datetime
from ..formulas import unescape
from ..numbers import DecimalMark, parse_number
from ..spelling import plain_digits
from .columns import Column

_YES_NO = {
    True: ("yes", "y", "true", "t", "1", "x", "oui", "o", "vrai"),
    False: ("no", "n", "false", "f", "0", "non", "faux"),
}
_SPREADSHEET_ERROR = re.compile(r"#(?:REF!|VALUE!|VALEUR!|DIV/0!|NAME\?|NOM\?|NUM!|NOMBRE!|#{3,})")
_ROUNDED_ID = re.compile(r"[0-9](?:[.,][0-9]+)?[eE]\+[0-9]+")


@dataclass(frozen=True)
class Habits:
    """How one file writes its values, as far as that is known."""

    date_order: DateOrder | None = None
    decimal: DecimalMark | None = None
    likely_decimal: DecimalMark | None = None
    """Enough to read a measure such as 16.125, but not to tell a count of 1.000 from 1."""
    epoch: datetime.datetime = EXCEL_EPOCH
    exact: bool = False
    """A program wrote it: text is not tidied, and `NA` is text."""


def reader_of(column: Column, habits: Habits) -> Callable[[Cell], Any]:
    """A function that gives a cell's value, or None if blank, or raises `InputError`."""
    convert = _converter(column, habits)
    textual = column.type in ("id", "text")
    in_percent = column.type in ("whole", "decimal") and column.is_percentage()
    exact = habits.exact and (textual or column.type in ("ids", "json"))
    markers = set() if exact else NOT_AVAILABLE if textual else NO_VALUE
    markers = markers - {text.casefold() for _, text in _spelled(column.choices)}

    def read(cell: Cell) -> Any:
        if isinstance(cell, Uncomputed):
            raise InputError("cell_uncomputed")
        if isinstance(cell, str):
            cell = unescape(cell) if exact else tidy(cell)
            if not cell or cell.casefold() in markers:
                if column.required and not column.blank:
                    raise InputError("required")
                return None
            if not exact and _SPREADSHEET_ERROR.fullmatch(cell):
                raise InputError("cell_in_error")
            if in_percent:
                cell = cell.removesuffix("%")
        return convert(cell)

    return read


def _converter(column: Column, habits: Habits) -> Callable[[Cell], Any]:
    if column.type == "choice":
        return _chooser(column.choices, "not_a_choice", choices=", ".join(column.choices))
    converters: dict[str, Callable[[Cell], Any]] = {
        "id": _text if habits.exact else _id,
        "text": _text,
        "whole": partial(_whole, habits.decimal),
        "decimal": partial(_measure, habits),
        "date": partial(_day, habits),
        "moment": partial(_moment, habits),
        "yes_no": _chooser(_YES_NO, "not_yes_or_no"),
        "ids": _ids,
        "json": _json,
    }
    return converters[column.type]


def _text(cell: Cell) -> str:
    if isinstance(cell, datetime.datetime):
        return cell.isoformat(" ").removesuffix(" 00:00:00")
    return str(cell)


def _id(cell: Cell) -> str:
    text = _text(cell)
    # A spreadsheet keeps 15 digits of a number, and turns `3-4` into a date.
    rounded = isinstance(cell, int | float) and abs(cell) >= 1e15
    if rounded or isinstance(cell, datetime.datetime) or _ROUNDED_ID.fullmatch(text):
        raise InputError("id_destroyed")
    return text


def _number(mark: DecimalMark | None, cell: Cell) -> float:
    if isinstance(cell, str):
        return parse_number(plain_digits(cell), mark)
    if isinstance(cell, datetime.datetime):
        raise InputError("number_became_date")
    if isinstance(cell, bool | Uncomputed) or not abs(cell) < 1e300:
        raise InputError("not_a_number")
    return float(cell)


def _measure(habits: Habits, cell: Cell) -> float:
    likely = habits.likely_decimal
    return _number(habits.decimal or (likely if likely and likely in str(cell) else None), cell)


def _whole(mark: DecimalMark | None, cell: Cell) -> int:
    number = _number(mark, cell)
    if not number.is_integer():
        raise InputError("not_whole")
    return int(number)


def _datetime(habits: Habits, cell: Cell) -> datetime.datetime:
    if isinstance(cell, datetime.datetime):
        # A small number in a date's format shows as a day of 1900.
        if cell.year <= 1904:
            raise InputError("not_a_date")
        return cell
    if isinstance(cell, int | float) and cell < 100_000:
        return from_serial(cell, habits.epoch)
    return parse_datetime(plain_digits(str(cell)), habits.date_order)


def _day(habits: Habits, cell: Cell) -> str:
    if habits.exact and isinstance(cell, str) and Day.pattern.fullmatch(cell):
        return cell
    return _datetime(habits, cell).date().isoformat()


def _moment(habits: Habits, cell: Cell) -> str:
    """A time without an offset is taken as UTC, which leaves its day and hour as written."""
    if habits.exact and isinstance(cell, str) and Moment.pattern.fullmatch(cell):
        return cell
    moment = _datetime(habits, cell)
    return moment.replace(tzinfo=moment.tzinfo or datetime.UTC).isoformat(timespec="seconds")


def _spelled(choices: Mapping[Any, Sequence[str]]) -> Iterable[tuple[Any, str]]:
    """Each value's own name comes last, so that it wins."""
    yield from ((value, text) for value, texts in choices.items() for text in texts)
    yield from ((value, str(value)) for value in choices)


def _chooser(
    spellings: Mapping[Any, Sequence[str]], code: str, **params: str
) -> Callable[[Cell], Any]:
    values = {choice_key(text): value for value, text in _spelled(spellings)}

    def choose(cell: Cell) -> Any:
        key = choice_key(str(cell))
        if key not in values:
            raise InputError(code, **params)
        return values[key]

    return choose


def _ids(cell: Cell) -> Any:
    """As typed, `A1, A2`, or as exported, in JSON."""
    if str(cell).startswith("["):
        return _json(cell)
    return [part.strip() for part in re.split(r"[,;|\n]", _id(cell)) if part.strip()]


def _finite(text: str) -> float:
    if not math.isfinite(float(text)):
        raise ValueError(text)
    return float(text)


def _json(cell: Cell) -> Any:
    try:
        return json.loads(str(cell), parse_constant=_finite, parse_float=_finite)
    except (ValueError, RecursionError):
        raise InputError("cell_not_json") from None
