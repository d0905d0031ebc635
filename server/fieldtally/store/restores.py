"""The times that the server went back to an earlier state."""

import json
import secrets
from collections.abc import Sequence
from typing import NamedTuple

from fieldtally_core.records.problems import Problem

from ..base import clock
from .database import Connections
from .log import compact_json


class Restore(NamedTuple):
    id: str
    at: str
    report: list[Problem]
    """What was carried over and what was not. A line's `study` is an id."""
    acknowledged_at: str | None
    acknowledged_by: str | None


class Restores:
    def __init__(self, connections: Connections) -> None:
        self._sql = connections

    def add(self, report: Sequence[Problem]) -> None:
        self._sql.change(
            "INSERT INTO restores (id, at, report) VALUES (?, ?, ?)",
            [secrets.token_hex(6), clock.now(), compact_json([line.to_json() for line in report])],
        )

    def all(self) -> list[Restore]:
        """Latest first."""
        sql = f"SELECT {', '.join(Restore._fields)} FROM restores ORDER BY at DESC, rowid DESC"
        return [
            Restore(id_, at, list(map(Problem.from_json, json.loads(report))), *acknowledged)
            for id_, at, report, *acknowledged in self._sql.rows(sql)
        ]

    def unacknowledged(self) -> str | None:
        """The time of the latest that nobody has acknowledged."""
        sql = "SELECT max(at) FROM restores WHERE acknowledged_at IS NULL"
        return self._sql.row(sql)[0]  # type: ignore[no-any-return]

    def acknowledge(self, name: str) -> None:
        self._sql.change(
            "UPDATE restores SET acknowledged_at = ?, acknowledged_by = ?"
            " WHERE acknowledged_at IS NULL",
            [clock.now(), name],
        )
