"""Rows that would be read without complaint, and wrongly: shifted, swallowed, or not data."""

import re
from collections.abc import Sequence

from ..cells import Cell, cell_at, is_blank
from ..spelling import folded
from .columns import Column
from .sheets import Header

_TOTAL = re.compile(
    r"\s*(?:(?:grand|sous|sub)[- ]?)?(?:totals?|totaux|sum|somme|moyenne|mean|average)"
    r"(?: g[eé]n[eé]ral)?\s*:?\s*",
    re.IGNORECASE,
)
_REMARK = re.compile(r"\s*(?:#\s|//|\*|\w+ ?: )")
_DIGITS = {"decimal": re.compile(r"-?[0-9]+,[0-9]+"), "whole": re.compile(r"[0-9]{1,3},[0-9]{3}")}


class Strays:
    def __init__(self, header: Header, columns: Sequence[Column]) -> None:
        self._delimiter = header.grid.delimiter
        self._width = len(header.match.headers)
        self._named = sum(map(bool, header.match.headers))
        self._required = [header.match.positions[c.name] for c in columns if c.required]
        self._splittable = [
            (header.match.positions[column.name], _DIGITS[column.type])
            for column in columns
            if column.type in _DIGITS and self._delimiter == ","
        ]
        self._last_named = max(at for at, text in enumerate(header.match.headers) if text)

    def fault(self, cells: Sequence[Cell], after_gap: bool) -> str | None:
        """The code of what is wrong with the row as a whole."""
        filled = [cell for cell in cells if not is_blank(cell)]
        first = str(filled[0])
        if _TOTAL.fullmatch(first) and not self._is_in_the_somme(cells, first):
            return "row_total"
        if len(filled) == 1 and (
            _REMARK.match(first) or (after_gap and self._named > 1 and len(first.split()) > 3)
        ):
            return "row_remark"
        if self._delimiter is None:
            return None
        if self._shifted(cells):
            return "row_too_long"
        if any(self._swallows(at, str(cell)) for at, cell in enumerate(cells) if "\n" in str(cell)):
            return "row_swallows"
        return None

    def _is_in_the_somme(self, cells: Sequence[Cell], first: str) -> bool:
        """The French for a sum is also a département, which then stands beside a whole row."""
        required = [cell_at(cells, at) for at in self._required]
        return folded(first) == "somme" and not any(is_blank(c) or c == first for c in required)

    def _shifted(self, cells: Sequence[Cell]) -> bool:
        if not all(map(is_blank, cells[self._width :])):
            return True
        # An unquoted `1,5` may push only a blank off the end, or a value under a blank header.
        longer = len(cells) > self._width or not all(map(is_blank, cells[self._last_named + 1 :]))
        return longer and any(
            form.fullmatch(",".join(map(str, cells[at : at + 2]))) for at, form in self._splittable
        )

    def _swallows(self, position: int, cell: str) -> bool:
        """Two stray quotes in one column, such as ditto marks, make one cell of what is between."""
        counts = [line.count(self._delimiter or "") for line in cell.split("\n")]
        before, after = position, self._width - 1 - position
        return self._width > 1 and (counts[0], counts[-1]) == (after, before)
