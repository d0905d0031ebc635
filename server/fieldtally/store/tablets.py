"""The enrolled tablets."""

from typing import NamedTuple

from ..base import clock
from .database import Connections


class Tablet(NamedTuple):
    id: str
    study: str
    name: str
    enrolled_at: str
    last_sync: str | None
    clock_error_s: int | None
    """How far ahead of the server its clock was."""
    revoked_at: str | None


_SELECT = f"SELECT {', '.join(Tablet._fields)} FROM tablets"


class Tablets:
    def __init__(self, connections: Connections) -> None:
        self._sql = connections

    def add(self, tablet_id: str, study_id: str, name: str) -> None:
        self._sql.change(
            "INSERT INTO tablets (id, study, name, enrolled_at) VALUES (?, ?, ?, ?)"
            " ON CONFLICT (id) DO NOTHING",
            [tablet_id, study_id, name, clock.now()],
        )

    def get(self, tablet_id: str) -> Tablet | None:
        row = self._sql.row(f"{_SELECT} WHERE id = ?", [tablet_id])
        return Tablet._make(row) if row else None

    def of_study(self, study_id: str) -> list[Tablet]:
        rows = self._sql.rows(f"{_SELECT} WHERE study = ? ORDER BY rowid", [study_id])
        return [Tablet._make(row) for row in rows]

    def heard_between(self, first: str, last: str) -> list[Tablet]:
        """Of every study, the most recently heard last."""
        sql = f"{_SELECT} WHERE revoked_at IS NULL AND last_sync BETWEEN ? AND ? ORDER BY last_sync"
        return [Tablet._make(row) for row in self._sql.rows(sql, [first, last])]

    def rename(self, tablet_id: str, name: str) -> None:
        self._sql.change("UPDATE tablets SET name = ? WHERE id = ?", [name, tablet_id])

    def note_sync(self, tablet_id: str, at: str, clock_error_s: int | None) -> None:
        self._sql.change(
            "UPDATE tablets SET last_sync = ?, clock_error_s = ? WHERE id = ?",
            [at, clock_error_s, tablet_id],
        )

    def revoke(self, study_id: str, tablet_id: str) -> bool:
        sql = (
            "UPDATE tablets SET revoked_at = coalesce(revoked_at, ?)"
            " WHERE study = ? AND id = ? RETURNING 1"
        )
        return bool(self._sql.change(sql, [clock.now(), study_id, tablet_id]))
