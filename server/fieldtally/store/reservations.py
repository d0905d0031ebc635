"""Long writes to one study, made in slices so that the other studies can write in between.

While a study is reserved, its log ends where the reservation began: later entries are seen by
nobody until one transaction removes the reservation. What a crash leaves, the next writer drops.
"""

import sqlite3
import time
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress

from ..base.errors import Unavailable
from .database import Connections, outages
from .log import Entry, Log

SLICE = 1000
_PAUSE_SECONDS = 0.03
"""Another process that waits for SQLite's lock tries again every 25 ms at first."""
_WAIT_SECONDS = 20


class Reservations:
    def __init__(self, connections: Connections, log: Log) -> None:
        self._sql, self._log = connections, log

    @contextmanager
    def turn(self, study_id: str) -> Iterator[None]:
        """A transaction in which the study is not reserved."""
        with self._sql.writing():
            if self._start(study_id) is None:
                yield
                return
        with self._alone(study_id):
            self._drop(study_id)
            with self._sql.writing():
                yield

    @contextmanager
    def reserved(self, study_id: str) -> Iterator[None]:
        """Nobody else writes to the study meanwhile. Only `publishing` stores anything."""
        sql = "INSERT INTO reservations (study, head) SELECT id, ? FROM studies WHERE id = ?"
        with self._alone(study_id):
            self._drop(study_id)
            with self._sql.writing():
                self._sql.rows(sql, [self._log.head(study_id)[0], study_id])
            try:
                yield
            finally:
                with suppress(Unavailable):
                    self._drop(study_id)

    @contextmanager
    def publishing(self, study_id: str, entries: Sequence[Entry]) -> Iterator[None]:
        """Inside `reserved`: the transaction with which all these entries join the log."""
        last = max(0, len(entries) - SLICE)
        for start in range(0, last, SLICE):
            self._log.append(study_id, entries[start : min(start + SLICE, last)])
            time.sleep(_PAUSE_SECONDS)
        with self._sql.writing():
            yield
            self._log.append(study_id, entries[last:])
            self._end(study_id)

    def _start(self, study_id: str) -> int | None:
        row = self._sql.row("SELECT head FROM reservations WHERE study = ?", [study_id])
        return row[0] if row else None

    def _end(self, study_id: str) -> None:
        self._sql.change("DELETE FROM reservations WHERE study = ?", [study_id])

    def _drop(self, study_id: str) -> None:
        if (head := self._start(study_id)) is None:
            return
        while self._sql.change(
            "DELETE FROM log WHERE rowid IN (SELECT rowid FROM log"
            " WHERE study = ? AND position > ? ORDER BY position DESC LIMIT ?) RETURNING 1",
            [study_id, head, SLICE],
        ):
            time.sleep(_PAUSE_SECONDS)
        self._end(study_id)

    @contextmanager
    def _alone(self, study_id: str) -> Iterator[None]:
        """SQLite's lock works alike on every system, and ends with its process."""
        path = self._sql.path.with_name(f".lock-{study_id}")
        with outages(path), closing(sqlite3.connect(path, timeout=_WAIT_SECONDS)) as lock:
            # It holds nothing, and a command run as root must not shut the server out of it.
            with suppress(OSError):
                path.chmod(0o666)
            lock.execute("PRAGMA journal_mode = OFF")
            lock.execute("BEGIN EXCLUSIVE")
            yield
