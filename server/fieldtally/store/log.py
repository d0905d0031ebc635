"""The append-only log of each study, from which everything else can be rebuilt."""

import json
import zlib
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing, suppress
from typing import Any, Literal, NamedTuple

from fieldtally_core.registry import RULES

from ..base.errors import Damaged
from .database import Connections

EntryType = Literal["study", "record", "review", "refused", "decision", "rules", "erasure"]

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
    origin: str = ""
    """`desk`, `tablet`, or `vouched` for a tablet's unsigned copy. Release 1 left it blank."""


def digest(study_id: str, entry: Entry) -> int:
    """Shows damage, not forgery. Each entry has its own, so that an erasure can rewrite one."""
    position, type_, subject, author_id, author, at, mark, pulled, body, origin = entry
    text = (
        f"{study_id}\n{position}\n{type_}\n{subject}\n{author_id}\n{author}\n{at}\n{mark}\n"
        f"{1 if pulled is True else pulled or 0}\n{body}\n{origin}"
    )
    return zlib.crc32(text.encode())


def checked(study_id: str, row: Sequence[Any]) -> Entry:
    """A row of `COLUMNS`. Raises `Damaged` unless it is as it was written."""
    entry = Entry._make(row[:-1])
    # Release 1, still running through an upgrade, writes neither.
    if (row[-1] or entry.origin) and digest(study_id, entry) != row[-1]:
        raise Damaged("entry_changed", study=study_id, entry=entry.position)
    return entry


def read_page(study_id: str, rows: Generator[Any, None, None]) -> list[Entry]:
    """All these rows of `COLUMNS`, or the first few where they are bulky."""
    entries, size = [], 0
    with closing(rows):
        for row in rows:
            entries.append(checked(study_id, row))
            size += len(entries[-1].body)
            if size > _PAGE_BYTES:
                break
    return entries


COLUMNS = ", ".join([*Entry._fields, "digest"])
PUBLISHED = "position <= coalesce((SELECT head FROM reservations WHERE study = ?1), 1 << 62)"
"""Leaves out the slices of an unfinished long write. The study's id is the first value."""
_HEAD = f"""SELECT position, mark FROM log WHERE study = ?1 AND {PUBLISHED}
    ORDER BY position DESC LIMIT 1"""
_INSERT = f"INSERT INTO log (study, {COLUMNS}) VALUES (?, ?{', ?' * len(Entry._fields)})"


class Log:
    def __init__(self, connections: Connections) -> None:
        self._sql = connections

    def begin(self, study_id: str, protocol: str, first: Entry) -> None:
        with self._sql.writing():
            study = {"id": study_id, "protocol": protocol, "rules": RULES}
            self._sql.db.table("studies").insert(study)
            self.append(study_id, [first])

    def studies(self) -> dict[str, str]:
        """Each study's protocol, by id, oldest first."""
        return dict(self._sql.rows("SELECT id, protocol FROM studies ORDER BY rowid"))

    def under_old_rules(self) -> list[str]:
        sql = "SELECT id FROM studies WHERE rules < ? ORDER BY rowid"
        return [study_id for (study_id,) in self._sql.rows(sql, [RULES])]

    def adopt_rules(self, study_id: str) -> bool:
        """Drops the fits made by older rules. False if another process has done it."""
        sql = "UPDATE studies SET rules = ?1 WHERE id = ?2 AND rules < ?1 RETURNING 1"
        with self._sql.writing():
            if adopted := bool(self._sql.change(sql, [RULES, study_id])):
                self._sql.change("DELETE FROM fits WHERE study = ?", [study_id])
        return adopted

    def latest_field(self, study_id: str, name: str) -> object:
        """A study's name or other plain field, without reading its records."""
        row = self._sql.row(
            "SELECT json_extract(body, ?1) AS value FROM log INDEXED BY log_study_changes"
            " WHERE study = ?2 AND type = 'study' AND value IS NOT NULL"
            " ORDER BY position DESC LIMIT 1",
            [f"$.{name}", study_id],
        )
        if row is None:
            raise Damaged("entry_missing", study=study_id, entry=1)
        return row[0]

    def heading(self, study_id: str) -> tuple[str, bool]:
        """Its name and whether it is closed. A damaged study goes by its id, so lists can go on."""
        with suppress(Damaged):
            name, closed = (self.latest_field(study_id, field) for field in ("name", "closed"))
            return str(name), bool(closed)
        return study_id, False

    def append(self, study_id: str, entries: Sequence[Entry]) -> None:
        rows = [(study_id, *entry, digest(study_id, entry)) for entry in entries]
        with self._sql.writing():
            self._sql.db.conn.executemany(_INSERT, rows)

    def head(self, study_id: str) -> tuple[int, str]:
        """The last position and its mark; 0 for a study that does not exist."""
        return self._sql.row(_HEAD, [study_id]) or (0, "")

    def last_change(self, study_id: str) -> tuple[int, str]:
        """Likewise, of the last entry that changed the study itself."""
        sql = (
            "SELECT position, mark FROM log INDEXED BY log_study_changes"
            " WHERE study = ? AND type = 'study' ORDER BY position DESC LIMIT 1"
        )
        return self._sql.row(sql, [study_id]) or (0, "")

    def has(self, study_id: str, position: int, mark: str) -> bool:
        sql = "SELECT 1 FROM log WHERE study = ? AND position = ? AND mark = ?"
        return self._sql.row(sql, [study_id, position, mark]) is not None

    def page(
        self, study_id: str, after: int, until: int, limit: int, *, pulled_only: bool = False
    ) -> list[Entry]:
        """The next entries: at most `limit`, and fewer where they are bulky."""
        cursor = self._sql.stream(
            f"SELECT {COLUMNS} FROM log WHERE study = ? AND position > ? AND position <= ?"
            " AND pulled >= ? ORDER BY position LIMIT ?",
            [study_id, after, until, pulled_only, limit],
        )
        return read_page(study_id, cursor)

    def entries(self, study_id: str, after: int, until: int) -> Iterator[Entry]:
        """Read a page at a time, so that memory stays flat and no reader holds the WAL open."""
        while page := self.page(study_id, after, until, _PAGE_ENTRIES):
            for entry in page:
                after += 1
                if entry.position != after:
                    raise Damaged("entry_missing", study=study_id, entry=after)
                yield entry
