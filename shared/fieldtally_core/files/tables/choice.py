"""Which rows to read: those of one grid or site in a table of several, and none rejected."""

from collections.abc import Iterator, Mapping, Sequence

from ...records.problems import InputError, Problem
from ..cells import Cell, cell_at
from ..spelling import folded
from ..where import ColumnValues, column_headed, listed
from .form_exports import is_rejected, review_column, without_groups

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
        wanted: dict[int, list[str]] = {}
        for header, values in where.items():
            wanted.setdefault(self._position(header, read), []).extend(values)
        self._wanted = {at: ColumnValues(values) for at, values in wanted.items()}
        self._review = review_column(titles)
        self._rejected: list[str] = []
        self.positions = {*self._wanted, self._review}
        self._pooled = {
            at: ColumnValues()
            for at, title in enumerate(without_groups(titles))
            if folded(title) in _PLACES and at not in (*self._wanted, *read.values())
        }

    def keeps(self, number: int, cells: Sequence[Cell]) -> bool:
        # Every column must meet its cell, to know which values it has.
        if False in [values.meet(cell_at(cells, at)) for at, values in self._wanted.items()]:
            return False
        review = None if self._review in self._wanted else self._review
        if review is not None and is_rejected(cell_at(cells, review)):
            self._rejected.append(str(number))
            return False
        for at, values in self._pooled.items():
            values.meet(cell_at(cells, at))
        return True

    def notes(self) -> Iterator[Problem]:
        if self._rejected:
            params = {"count": len(self._rejected), "rows": listed(self._rejected)}
            yield Problem("rows_rejected", params=params)
        for at, values in self._pooled.items():
            if len(known := values.met()) > 1:
                params = {"header": self._titles[at], "known": listed(known), "first": known[0]}
                yield Problem("rows_pooled", params=params)

    def check(self) -> None:
        """Once every row was offered. Raises `InputError` for a value that none has."""
        for at, values in self._wanted.items():
            if absent := values.absent():
                params = {"header": self._titles[at], "value": absent[0][:40]}
                raise InputError("where_no_row", known=listed(values.met()), **params)

    def _position(self, header: str, read: Mapping[str, int]) -> int:
        for titles in (self._titles, without_groups(self._titles)):
            if (at := column_headed(header, titles)) is not None:
                return at
        if header in read:
            return read[header]
        raise InputError("where_no_column", header=header[:40], found=listed(self._titles))
