"""Which rows to read: those of one grid or site in a table of several, and none rejected."""

from collections.abc import Iterator, Mapping, Sequence

from ...records.names import name_key
from ...records.problems import InputError, Problem
from ..cells import Cell
from ..spelling import folded
from .form_exports import is_rejected, review_column, without_groups
from .values import tidy

_LISTED = 30
_PLACES = {
    "site", "siteid", "sitename", "grid", "gridid", "grille", "plot", "plotid", "parcelle", "zone",
    "studyarea", "study", "etude",
}  # fmt: skip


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
        self._seen: dict[int, dict[str, str]] = {at: {} for at in self._wanted}
        self._review = review_column(titles)
        self._rejected: list[str] = []
        self.positions = {*self._wanted, self._review}
        self._pooled: dict[int, dict[str, str]] = {
            at: {}
            for at, title in enumerate(without_groups(titles))
            if folded(title) in _PLACES and at not in (*self._wanted, *read.values())
        }

    def keeps(self, number: int, cells: Sequence[Cell]) -> bool:
        keys = [_seen_in(cells, at, seen) for at, seen in self._seen.items()]
        if not all(key in wanted for key, wanted in zip(keys, self._wanted.values(), strict=True)):
            return False
        review = None if self._review in self._wanted else self._review
        if review is not None and review < len(cells) and is_rejected(cells[review]):
            self._rejected.append(str(number))
            return False
        for at, seen in self._pooled.items():
            _seen_in(cells, at, seen)
        return True

    def notes(self) -> Iterator[Problem]:
        if self._rejected:
            params = {"count": len(self._rejected), "rows": _listed(self._rejected)}
            yield Problem("rows_rejected", params=params)
        for at, seen in self._pooled.items():
            if len(known := sorted(filter(None, seen.values()))) > 1:
                params = {"header": self._titles[at], "known": _listed(known), "first": known[0]}
                yield Problem("rows_pooled", params=params)

    def check(self) -> None:
        """Once every row was offered. Raises `InputError` for a value that none has."""
        for at, wanted in self._wanted.items():
            if absent := [value for key, value in wanted.items() if key not in self._seen[at]]:
                listed = _listed(sorted(filter(None, self._seen[at].values())))
                params = {"header": self._titles[at], "value": absent[0][:40]}
                raise InputError("where_no_row", known=listed or "—", **params)

    def _position(self, header: str, read: Mapping[str, int]) -> int:
        if header in self._titles:
            return self._titles.index(header)
        for titles in (self._titles, without_groups(self._titles)):
            keys = [folded(title) for title in titles]
            if folded(header) and folded(header) in keys:
                return keys.index(folded(header))
        if header in read:
            return read[header]
        found = ", ".join(title[:40] for title in self._titles[:_LISTED] if title)
        raise InputError("where_no_column", header=header[:40], found=found)


def _seen_in(cells: Sequence[Cell], at: int, seen: dict[str, str]) -> str:
    """The cell's key, which joins `seen`."""
    cell = cells[at] if at < len(cells) else ""
    if (key := plain(cell)) not in seen:
        seen[key] = tidy(str(cell))[:40]
    return key


def _listed(items: Sequence[str]) -> str:
    return ", ".join(items[:_LISTED]) + "…" * (len(items) > _LISTED)


def plain(cell: Cell) -> str:
    """Whatever its case, spacing and Unicode form."""
    return name_key(tidy(str(cell)[:200]))
