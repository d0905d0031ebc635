"""Reading what is left of a database, and moving its rows into another."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

from ..base.errors import Damaged
from .database import Connections, outages
from .log import COLUMNS, PUBLISHED, Entry, checked

_MOST_SKIPS = 100_000
"""Rows in a run that cannot be read, after which the rest of a table is given up."""
_REBUILT = ("studies", "log", "fits", "reservations", "server_key")
_RIGHTS = ("accounts", "passes")


def salvage(source: Path, target: Path) -> bool:
    """Copy every row that can be read, in its own format. Returns whether that was all of them."""
    whole = True
    with outages(source), closing(sqlite3.connect(source)) as old:
        # Lets SQLite read a file that was cut short.
        old.execute("PRAGMA writable_schema = ON")
        schema = old.execute(
            "SELECT type, name, sql FROM sqlite_master WHERE sql NOT NULL ORDER BY type != 'table'"
        ).fetchall()
        with closing(sqlite3.connect(target)) as new, new:
            for _, _, sql in schema:
                new.execute(sql)
            for table in (name for type_, name, _ in schema if type_ == "table"):
                for row in _readable_rows(old, table):
                    whole &= row is not None and _insert(new, table, row)
    return whole


def _insert(connection: sqlite3.Connection, table: str, row: Any) -> bool:
    with suppress(sqlite3.IntegrityError):
        connection.execute(f'INSERT INTO "{table}" VALUES ({", ".join("?" * len(row))})', row)
        return True
    return False


def _readable_rows(connection: sqlite3.Connection, table: str) -> Iterator[Any]:
    """None stands for a row that is not."""
    start = skips = 0
    while skips < _MOST_SKIPS:
        try:
            # One at a time: Python reads a row ahead, and would lose a sound one with the next.
            sql = f'SELECT rowid, * FROM "{table}" WHERE rowid >= ? ORDER BY rowid LIMIT 1'
            row = connection.execute(sql, [start]).fetchone()
        except sqlite3.DatabaseError:
            start, skips = start + 1, skips + 1
            yield None
            continue
        if row is None:
            return
        start, skips = max(start, row[0]) + 1, 0
        yield row[1:]


def sound_entries(connections: Connections, study_id: str) -> Iterator[Entry]:
    """A study's log without its damaged entries."""
    sql = f"SELECT {COLUMNS} FROM log WHERE study = ?1 AND {PUBLISHED} ORDER BY position"
    for row in connections.stream(sql, [study_id]):
        with suppress(Damaged):
            yield checked(study_id, row)


def last_written(connections: Connections) -> str:
    """By a person or a tablet: an upgrade or a restore writes entries too."""
    sql = "SELECT coalesce(max(at), '') FROM log WHERE type NOT IN ('rules', 'decision')"
    return str(connections.row(sql)[0])


def carry_tables(source: Connections, target: Connections, *, later: bool, whole: bool) -> None:
    """Tablets, accounts and all else beside the logs. The `later` database's row wins.

    Accounts and tokens come from the later alone, so that none that was removed comes back.
    """
    studies = {study_id for (study_id,) in target.rows("SELECT id FROM studies")}
    with target.writing():
        for table in target.db.table_names():
            if table in _REBUILT or table.startswith("_") or (table in _RIGHTS and not later):
                continue
            if table in _RIGHTS and whole:
                target.rows(f"DELETE FROM {table}")
            rows = [
                row for row in source.db.table(table).rows if row.get("study") in {None, *studies}
            ]
            target.db.table(table).insert_all(rows, replace=later, ignore=not later)
