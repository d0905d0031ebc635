"""The only changes that the log allows, and the removal of what they leave on the disk."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from ..base import clock
from ..base.errors import Unavailable
from .database import Connections
from .log import Entry, digest

_TABLES_BY_STUDY = """
    SELECT tables.name FROM sqlite_master AS tables, pragma_table_info(tables.name) AS columns
    WHERE tables.type = 'table' AND columns.name = 'study'"""


class DeletedStudy(NamedTuple):
    id: str
    at: str
    author: str


class Erasure:
    def __init__(self, connections: Connections) -> None:
        self._sql = connections

    def rewrite(self, study_id: str, entries: Sequence[Entry]) -> None:
        """Give each the body that it has here."""
        sql = "UPDATE log SET body = ?, digest = ? WHERE study = ? AND position = ?"
        with self._unguarded():
            for entry in entries:
                self._sql.rows(sql, [entry.body, digest(study_id, entry), study_id, entry.position])

    def delete_study(self, study_id: str, author: str) -> None:
        with self._unguarded():
            for (table,) in self._sql.rows(_TABLES_BY_STUDY):
                self._sql.rows(f"DELETE FROM {table} WHERE study = ?", [study_id])
            self._sql.rows(
                "DELETE FROM passes WHERE purpose = 'invite' AND subject = ?", [study_id]
            )
            self._sql.rows("DELETE FROM studies WHERE id = ?", [study_id])
            self._sql.rows(
                "INSERT OR IGNORE INTO deleted_studies (id, at, author) VALUES (?, ?, ?)",
                [study_id, clock.now(), author],
            )

    def deleted_studies(self) -> list[DeletedStudy]:
        rows = self._sql.rows("SELECT id, at, author FROM deleted_studies ORDER BY rowid")
        return [DeletedStudy._make(row) for row in rows]

    def purge(self) -> None:
        """Rebuild the file and empty the WAL. Call it outside any transaction.

        `secure_delete` would not do: it misses the copies left by pages split before it was on.
        """
        with self._sql.turn_to_write():
            # Or every page of the file would be held in memory until the end.
            self._sql.rows("PRAGMA cache_spill = ON")
            try:
                self._sql.rows("VACUUM")
            finally:
                self._sql.rows("PRAGMA cache_spill = OFF")
            if self._sql.row("PRAGMA wal_checkpoint(TRUNCATE)")[0]:
                raise Unavailable("erasure_unfinished")

    @contextmanager
    def _unguarded(self) -> Iterator[None]:
        """The triggers are back before the transaction ends, so nobody else sees them gone."""
        with self._sql.writing():
            triggers = self._sql.rows(
                "SELECT name, sql FROM sqlite_master WHERE type = 'trigger' AND tbl_name = 'log'"
            )
            for name, _ in triggers:
                self._sql.rows(f"DROP TRIGGER {name}")
            yield
            for _, sql in triggers:
                self._sql.rows(sql)
