"""Files in which the comma, with no quotation marks, is both separator and decimal mark."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from ...records.problems import InputError
from ..cells import cell_at
from .degrees import split_value
from .headings import Holds, holds, names_unit, words
from .layout import Layout

UNCLEAR = " (?)"
"""Marks a value whose digits can be shared between the columns in several ways."""

_WHOLE = re.compile(r" *[-+−]?(?:0|[1-9][0-9]*)")
_FRACTION = re.compile(r"[0-9]+\D*")
_POINT = re.compile(r"[0-9][.,][0-9]")
_CODED = re.compile("flag|status|qc|event")
_SERIAL_DIGITS = 6
_MAX_UNEVEN = 12
"""Beyond so many values in a row, either all have decimals or none does."""


@dataclass(frozen=True)
class SplitDecimals:
    first: int
    """The column of the first value."""
    count: int
    """Of values in a row."""
    width: int
    """Of the header."""
    has_serial: bool

    @classmethod
    def of(cls, layout: Layout) -> Self | None:
        """None unless the file's commas could be read so. Raises `InputError`."""
        first = max(layout.stamps[0]) + 1
        values = [[cell for cell in cells[first:] if split_value(cell)] for cells in layout.sample]
        if layout.grid.delimiter != "," or any(_POINT.search(" ".join(row)) for row in values):
            return None
        if not layout.headings and max(map(len, values)) > 1:
            raise InputError("logger_commas_unclear", row=layout.grid.head[layout.start][0])
        first += names_unit(layout.heading(first))
        headed = range(first, len(layout.headings))
        measured = [
            at for at in headed if layout.heading(at) and holds(layout.heading(at)) != Holds.EVENT
        ]
        if not measured:
            return None
        has_serial = any("seri" in words(layout.heading(at)) for at in headed)
        split = cls(first, measured[-1] + 1 - first, len(layout.headings), has_serial)
        # Whole numbers under a heading such as "Flag" are that column's own.
        is_coded = _CODED.search(words(layout.heading(measured[-1] + 1)))
        if is_coded and all(len(c) <= split.width for c in layout.sample):
            return None
        return split

    def overflows(self, cells: Sequence[str]) -> bool:
        if len(cells) <= self.first + self.count:
            return False
        pieces = self._pieces(cells)
        too_long = len(cells) > self.width and _joined(pieces, 1, False) is not None
        return too_long or len(pieces) > self.count

    def value(self, cells: Sequence[str], column: int) -> str:
        """The cell that would be at `column` if the file had quoted its numbers."""
        pieces, place = self._pieces(cells), column - self.first
        if len(pieces) == 2 * self.count and "" not in pieces:
            return f"{pieces[2 * place]},{pieces[2 * place + 1]}"
        if len(pieces) > 2 * self.count or len(pieces) > self.count > _MAX_UNEVEN:
            return ",".join(pieces[:_MAX_UNEVEN]) + UNCLEAR
        if len(cells) <= self.first + self.count:
            return cell_at(cells, column)
        readings = set()
        # Blank cells at the end may be missing values, or padding.
        for pairs in {max(len(pieces) - self.count, 0), max(len(cells) - self.width, 0)}:
            for from_right in (False, True):
                joined = _joined(pieces, pairs, from_right)
                if joined is not None and len(joined) <= self.count:
                    readings.add(joined[place] if place < len(joined) else "")
        return readings.pop() if len(readings) == 1 else ",".join(pieces) + UNCLEAR

    def _pieces(self, cells: Sequence[str]) -> Sequence[str]:
        """From the first value to the last."""
        end = len(cells)
        while end > self.first:
            last = cells[end - 1]
            is_serial = self.has_serial and len(last) >= _SERIAL_DIGITS and last.isdigit()
            if last and not is_serial and (last.isdigit() or split_value(last)):
                break
            end -= 1
        return cells[self.first : end]


def _joined(pieces: Sequence[str], pairs: int, from_right: bool) -> list[str] | None:
    """With so many pairs made into decimals, as near to one end as can be."""
    starts: set[int] = set()
    places = range(len(pieces) - 1)
    for at in reversed(places) if from_right else places:
        free = len(starts) < pairs and at - 1 not in starts and at + 1 not in starts
        if free and _WHOLE.fullmatch(pieces[at]) and _FRACTION.fullmatch(pieces[at + 1]):
            starts.add(at)
    if len(starts) < pairs:
        return None
    return [
        f"{piece},{pieces[at + 1]}" if at in starts else piece
        for at, piece in enumerate(pieces)
        if at - 1 not in starts
    ]
