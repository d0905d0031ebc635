"""Work on the database as a whole file."""

import sqlite3
from contextlib import closing
from pathlib import Path

from ..base.errors import Damaged
from .database import Connections, outages


def copy_database(source: Path, target: Path) -> None:
    """As it stood at one moment, whatever is being written meanwhile. Neither is migrated."""
    with outages(source), closing(sqlite3.connect(source)) as connection:
        try:
            connection.execute("VACUUM INTO ?", [str(target)])
        except sqlite3.OperationalError:
            # SQLite can report a damaged page as a full disk.
            if (found := connection.execute("PRAGMA quick_check(1)").fetchone()[0]) != "ok":
                cause = " ".join(found.split())
                raise Damaged("database_damaged", path=str(source), cause=cause) from None
            raise


def damage(connections: Connections) -> list[str]:
    """What SQLite finds wrong with the file."""
    try:
        found = [row[0] for row in connections.rows("PRAGMA integrity_check(5)") if row[0] != "ok"]
        orphans = {row[0] for row in connections.rows("PRAGMA foreign_key_check")}
    except Damaged as error:
        return [error.problems[0].params["cause"]]
    return found + [f"{table} refers to a study that is missing" for table in sorted(orphans)]


def in_use(database: Path) -> bool:
    """Whether another process has it open: in WAL mode, each holds a shared lock throughout."""
    if not database.exists():
        return False
    try:
        with closing(sqlite3.connect(database, timeout=1)) as connection:
            connection.execute("PRAGMA locking_mode = EXCLUSIVE")
            connection.execute("BEGIN EXCLUSIVE")
    except sqlite3.DatabaseError as error:
        return error.sqlite_errorcode & 0xFF == sqlite3.SQLITE_BUSY
    except UnicodeDecodeError:  # SQLite's complaint quotes a damaged schema.
        return False
    return False
