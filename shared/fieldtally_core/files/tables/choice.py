"""The rows of one grid or site, in a table of several."""

from collections.abc import Mapping, Sequence

from ...records.problems import InputError
from ..cells import Cell
from ..spelling import folded
from .values import tidy

_LISTED = 30


class RowChoice:
    """`where` names a column by its header, or by the name that it is read as."""

    def __init__(
        self, titles: Sequence[str], read: Mapping[str, int], where: Mapping[str, Sequence[str]]
    ) -> None:
        self._titles = titles
        self._wanted: dict[int, dict[str, str]] = {}
        for header, values in where.items():
            wanted = self._wanted.setdefault(self._position(header, read), {})
            wanted |= {plain(value): value for value in values}
        self.positions = list(self._wanted)
        self._seen: dict[int, dict[str, str]] = {at: {} for at in self._wanted}

    def keeps(self, cells: Sequence[Cell]) -> bool:
        kept = True
        for at, wanted in self._wanted.items():
            cell = cells[at] if at < len(cells) else ""
            self._seen[at].setdefault(plain(cell), tidy(str(cell))[:40])
            kept &= plain(cell) in wanted
        return kept

    def check(self) -> None:
        """Once every row was offered. Raises `InputError` for a value that none has."""
        for at, wanted in self._wanted.items():
            if absent := [value for key, value in wanted.items() if key not in self._seen[at]]:
                known = sorted(filter(None, self._seen[at].values()))
                listed = ", ".join(known[:_LISTED]) + "…" * (len(known) > _LISTED)
                params = {"header": self._titles[at], "value": absent[0][:40]}
                raise InputError("where_no_row", known=listed or "—", **params)

    def _position(self, header: str, read: Mapping[str, int]) -> int:
        if header in self._titles:
            return self._titles.index(header)
        keys = [folded(title) for title in self._titles]
        if folded(header) and folded(header) in keys:
            return keys.index(folded(header))
        if header in read:
            return read[header]
        found = ", ".join(title[:40] for title in self._titles[:_LISTED] if title)
        raise InputError("where_no_column", header=header[:40], found=found)


def plain(cell: Cell) -> str:
    """Whatever its case and spacing."""
    return " ".join(tidy(str(cell)[:200]).casefold().split())
