"""Connections and transactions."""

import sqlite3
import threading
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from sqlite_utils import Database

from fieldtally_core.records.problems import InputError

from ..base.errors import Damaged, Unavailable
from .migrations import migrations

BUSY_SECONDS = 5
_OLDEST_SQLITE = (3, 37)
"""The first with STRICT tables."""

_OUTAGES = {
    sqlite3.SQLITE_BUSY: "database_busy",
    sqlite3.SQLITE_LOCKED: "database_busy",
    sqlite3.SQLITE_FULL: "disk_full",
    sqlite3.SQLITE_IOERR: "disk_unwritable",
    sqlite3.SQLITE_CANTOPEN: "disk_unwritable",
    sqlite3.SQLITE_READONLY: "disk_unwritable",
}


@contextmanager
def outages(path: Path) -> Iterator[None]:
    """Turns SQLite's failures into refusals that name their cause."""
    try:
        yield
    except (sqlite3.IntegrityError, sqlite3.ProgrammingError):
        raise
    except (sqlite3.DatabaseError, UnicodeDecodeError) as error:
        # Text that is not UTF-8 is Python's complaint, and has no code.
        if code := _OUTAGES.get(getattr(error, "sqlite_errorcode", 0) & 0xFF):
            raise Unavailable(code) from error
        cause = str(error).partition(" with text")[0]
        raise Damaged("database_damaged", path=str(path), cause=cause) from error


def _refuse_old_sqlite() -> None:
    """It would call a sound database malformed."""
    if sqlite3.sqlite_version_info < _OLDEST_SQLITE:
        found, needed = (
            ".".join(map(str, v)) for v in (sqlite3.sqlite_version_info, _OLDEST_SQLITE)
        )
        raise InputError("sqlite_too_old", found=found, needed=needed)


class Connections:
    """One connection a thread, and one writer at a time."""

    def __init__(self, path: Path) -> None:
        _refuse_old_sqlite()
        self.path = path
        self._local = threading.local()
        # Threads queue here rather than in SQLite, whose busy handler polls and is not fair.
        self._writer = threading.Lock()
        self._migrate()

    @property
    def db(self) -> Database:
        if not hasattr(self._local, "db"):
            connection = sqlite3.connect(self.path, timeout=BUSY_SECONDS, isolation_level=None)
            db = Database(connection, execute_plugins=False)
            db.execute("PRAGMA synchronous = FULL")
            # On macOS, a plain fsync leaves the data in the disk's cache.
            db.execute("PRAGMA fullfsync = ON")
            db.execute("PRAGMA foreign_keys = ON")
            db.execute("PRAGMA secure_delete = ON")
            # 64 kB: each of hundreds of threads has its own, and any commit empties them all.
            db.execute("PRAGMA cache_size = -64")
            db.execute("PRAGMA cache_spill = OFF")
            self._local.db = db
        return self._local.db  # type: ignore[no-any-return]

    def rows(self, sql: str, values: Sequence[Any] = ()) -> list[Any]:
        with outages(self.path):
            return self.db.conn.execute(sql, values).fetchall()

    def stream(self, sql: str, values: Sequence[Any] = ()) -> Generator[Any, None, None]:
        with outages(self.path), closing(self.db.conn.execute(sql, values)) as cursor:
            yield from cursor

    def row(self, sql: str, values: Sequence[Any] = ()) -> Any:
        return next(iter(self.rows(sql, values)), None)

    def change(self, sql: str, values: Sequence[Any] = ()) -> list[Any]:
        with self.writing():
            return self.rows(sql, values)

    @contextmanager
    def writing(self) -> Iterator[None]:
        """A transaction that is on disk when the block ends. An inner one joins the outer."""
        with outages(self.path):
            connection = self.db.conn
            if connection.in_transaction:
                yield
                return
            with self.turn_to_write():
                try:
                    connection.execute("BEGIN IMMEDIATE")
                    yield
                    connection.execute("COMMIT")
                finally:
                    connection.rollback()

    @contextmanager
    def turn_to_write(self) -> Iterator[None]:
        if not self._writer.acquire(timeout=2 * BUSY_SECONDS):
            raise Unavailable("database_busy")
        try:
            yield
        finally:
            self._writer.release()

    def close(self) -> None:
        """Close this thread's connection. The others close with their threads."""
        if db := vars(self._local).pop("db", None):
            db.close()

    def _migrate(self) -> None:
        try:
            with outages(self.path):
                self._refuse_newer()
                self.db.execute("PRAGMA journal_mode = WAL")
                if migrations.pending(self.db):
                    with self.writing():
                        migrations.apply(self.db)
        except (sqlite3.DatabaseError, UnicodeError) as error:
            self.close()
            raise Damaged("database_damaged", path=str(self.path), cause=str(error)) from None
        except InputError:
            self.close()
            raise

    def _refuse_newer(self) -> None:
        known = {step.name for step in migrations.pending(Database(memory=True))}
        if any(step.name not in known for step in migrations.applied(self.db)):
            raise InputError("database_newer", path=str(self.path))
