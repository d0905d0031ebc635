"""The append-only log of each study, from which everything else can be rebuilt."""

import json
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from .database import Connections

EntryType = Literal["study", "record", "review", "refused", "decision"]

compact_json = json.JSONEncoder(separators=(",", ":"), allow_nan=False).encode

_PAGE_ENTRIES = 1000
_PAGE_BYTES = 2**20


class Entry(NamedTuple):
    position: int
    """From 1, with no gap, within its study."""
    type: EntryType
    subject: str
    """The id of the record that it holds or is about."""
    author_id: str
    author: str
    at: str
    mark: str
    """Random, so that a log that was cut back and has grown again is not taken for the same."""
    pulled: bool
    """Whether tablets get it."""
    body: str
    """JSON."""


_COLUMNS = ", ".join(Entry._fields)
_INSERT = f"INSERT INTO log (study, {_COLUMNS}) VALUES (?{', ?' * len(Entry._fields)})"


class Log:
    def __init__(self, connections: Connections) -> None:
        self._sql = connections

    def begin(self, study_id: str, protocol: str, first: Entry) -> None:
        with self._sql.writing():
            self._sql.db.table("studies").insert({"id": study_id, "protocol": protocol})
            self.append(study_id, [first])

    def studies(self) -> dict[str, str]:
        """Each study's protocol, by id, oldest first."""
        return dict(self._sql.rows("SELECT id, protocol FROM studies ORDER BY rowid"))

    def latest_field(self, study_id: str, name: str) -> object:
        """A study's name or other plain field, without reading its records."""
        return self._sql.row(
            "SELECT json_extract(body, ?1) AS value FROM log INDEXED BY log_study_changes"
            " WHERE study = ?2 AND type = 'study' AND value IS NOT NULL"
            " ORDER BY position DESC LIMIT 1",
            [f"$.{name}", study_id],
        )[0]

    def append(self, study_id: str, entries: Sequence[Entry]) -> None:
        with self._sql.writing():
            self._sql.db.conn.executemany(_INSERT, [(study_id, *entry) for entry in entries])

    def head(self, study_id: str) -> tuple[int, str]:
        """The last position and its mark; 0 for a study that does not exist."""
        sql = "SELECT position, mark FROM log WHERE study = ? ORDER BY position DESC LIMIT 1"
        return self._sql.row(sql, [study_id]) or (0, "")

    def has(self, study_id: str, position: int, mark: str) -> bool:
        sql = "SELECT 1 FROM log WHERE study = ? AND position = ? AND mark = ?"
        return self._sql.row(sql, [study_id, position, mark]) is not None

    def page(
        self, study_id: str, after: int, until: int, limit: int, *, pulled_only: bool = False
    ) -> list[Entry]:
        """The next entries: at most `limit`, and fewer where they are bulky."""
        cursor = self._sql.db.conn.execute(
            f"SELECT {_COLUMNS} FROM log WHERE study = ? AND position > ? AND position <= ?"
            " AND pulled >= ? ORDER BY position LIMIT ?",
            [study_id, after, until, pulled_only, limit],
        )
        entries, size = [], 0
        for row in cursor:
            entries.append(Entry._make(row))
            size += len(row[-1])
            if size > _PAGE_BYTES:
                break
        cursor.close()
        return entries

    def entries(self, study_id: str, after: int, until: int) -> Iterator[Entry]:
        """Read a page at a time, so that memory stays flat and no reader holds the WAL open."""
        while page := self.page(study_id, after, until, _PAGE_ENTRIES):
            yield from page
            after = page[-1].position
