"""From the cells of a channel to degrees Celsius."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from ...arrays import Floats, Integers, Mask
from ...records.problems import InputError, Problem
from ..cell_text import NO_VALUE
from ..numbers import MINUS_SIGNS
from ..spelling import folded
from ..timestamps import MAX_LENGTH
from .headings import unit_of_value
from .readings import Unit, moment_text
from .shapes import Alike, by_shape

PLAUSIBLE_C = (-40, 60)
"""For air or soil where ticks live."""

_UNITS: tuple[Unit, ...] = ("C", "F")
_MEASURABLE = (-99, 888)
"""Loggers write such numbers as -99.9, -200, -888.88 and 9999 for a reading that failed."""
_FREEZING_K = 273.15
_KELVINS = (230, 330)
"""No other unit puts the weather here."""
_WARM_MEDIAN, _HOT_MEDIAN = 35, 45
_VALUE = re.compile(
    rf"\s*'?([-+{MINUS_SIGNS}]?) ?"
    r"([0-9]{1,9}(?:[.,][0-9]{0,20})?|[.,][0-9]{1,20})([eE][-+]?[0-9]{1,2})?"
    r"\s*((?:[^\d\s.,:/+-]\D{0,19})?)"
)
_NO_READING = set(map(folded, (*NO_VALUE, "mq", "logged", "enregistré")))
_EXACT_DIGITS = 15


def split_value(cell: str) -> tuple[float, str] | None:
    """The number, and the unit after it. No temperature has thousands, so a comma is decimal.

    >>> split_value("-13,125 °C")
    (-13.125, '°C')
    """
    found = _VALUE.fullmatch(cell) if len(cell) <= MAX_LENGTH else None
    if not found:
        return None
    sign, digits, exponent, unit = found.groups("")
    value = float(digits.replace(",", ".") + exponent)
    return value if sign in "+" else -value, unit.strip()


def _numbers(alike: Alike, found: re.Match[str], cells: Sequence[str]) -> Floats:
    if found[3] or len(found[2]) > _EXACT_DIGITS:
        values = filter(None, (split_value(cells[row]) for row in alike.rows))
        return np.array([number for number, _ in values])
    start, end = found.span(2)
    mark = start + len(found[2]) - len(found[2].lstrip("0"))
    scale = 10.0 ** max(end - mark - 1, 0)
    size: Floats = (alike.number((start, mark)) * scale + alike.number((mark + 1, end))) / scale
    return size if found[1] in "+" else -size


@dataclass(frozen=True)
class Values:
    numbers: Floats
    """NaN where there is none."""
    blank: Mask
    """Rows that make no claim to a reading, such as events."""
    stated: dict[Unit, Mask]
    """The rows that name each unit."""

    @classmethod
    def of(cls, cells: Sequence[str]) -> Self:
        numbers, blank = np.full(len(cells), np.nan), np.zeros(len(cells), bool)
        stated = {unit: blank.copy() for unit in _UNITS}
        for alike in by_shape(cells):
            if not (found := _VALUE.fullmatch(alike.shape)):
                blank[alike.rows] = folded(alike.shape) in _NO_READING
                continue
            suffix = found[4].strip()
            if unit := unit_of_value(suffix):
                stated[unit][alike.rows] = True
            if unit or suffix in ("", "°"):
                numbers[alike.rows] = _numbers(alike, found, cells)
        low, high = _MEASURABLE
        numbers[(numbers <= low) | (numbers >= high)] = np.nan
        return cls(numbers, blank, stated)

    def in_celsius(
        self, headed: Unit | None, given: Unit | None, warnings: list[Problem]
    ) -> tuple[Floats, Unit | None]:
        """A cell's own unit comes first, then its heading's. Raises `InputError`."""
        in_cells = [unit for unit, rows in self.stated.items() if rows.any()]
        stated = in_cells[0] if in_cells else headed
        if given and stated and given not in (in_cells or [stated]):
            raise InputError("logger_wrong_unit", unit=stated)
        unit = stated or given
        if unit == "K":
            return self.numbers - _FREEZING_K, unit
        if unit is None:
            median = round(float(np.nanmedian(self.numbers)), 1)
            doubt = Problem("logger_unit_unclear", params={"median": median})
            if _KELVINS[0] < median < _KELVINS[1]:
                return self.numbers - _FREEZING_K, "K"
            if median > _HOT_MEDIAN:
                raise InputError.of([doubt])
            if median > _WARM_MEDIAN:
                warnings.append(doubt)
        fahrenheit = ~self.stated["C"] if unit == "F" else self.stated["F"]
        return np.where(fahrenheit, (self.numbers - 32) / 1.8, self.numbers), unit


def implausible(times: Integers, celsius: Floats) -> list[Problem]:
    low, high = PLAUSIBLE_C
    outside = np.flatnonzero((celsius < low) | (celsius > high))
    if not len(outside):
        return []
    params = {
        "count": len(outside),
        "low": low,
        "high": high,
        "value": round(float(celsius[outside[0]]), 1),
        "time": moment_text(times[outside[0]]),
    }
    return [Problem("logger_implausible", params=params)]
