"""The latest result of each study's model fits."""

import json
from typing import NamedTuple

from fieldtally_core.records.problems import Json

from ..base import clock
from .database import Connections


class Fit(NamedTuple):
    basis: int
    """The log position whose records it was fitted to."""
    at: str
    failure: str | None
    """A problem's code, where there is no result."""


class Fits:
    def __init__(self, connections: Connections) -> None:
        self._sql = connections

    def latest(self, study_id: str, name: str) -> Fit | None:
        sql = "SELECT basis, at, failure FROM fits WHERE study = ? AND name = ?"
        row = self._sql.row(sql, [study_id, name])
        return Fit._make(row) if row else None

    def result(self, study_id: str, name: str) -> Json | None:
        row = self._sql.row("SELECT body FROM fits WHERE study = ? AND name = ?", [study_id, name])
        return json.loads(row[0]) if row and row[0] else None

    def keep(self, study_id: str, name: str, basis: int, result: Json) -> None:
        self.keep_together(study_id, basis, {name: result})

    def keep_together(self, study_id: str, basis: int, results: dict[str, Json]) -> None:
        bodies = {name: json.dumps(result, allow_nan=False) for name, result in results.items()}
        with self._sql.writing():
            for name, body in bodies.items():
                self._replace(study_id, name, basis, None, body)

    def keep_failure(self, study_id: str, name: str, basis: int, failure: str) -> None:
        self._replace(study_id, name, basis, failure, None)

    def _replace(
        self, study_id: str, name: str, basis: int, failure: str | None, body: str | None
    ) -> None:
        self._sql.change(
            "REPLACE INTO fits (study, name, basis, at, failure, body) VALUES (?, ?, ?, ?, ?, ?)",
            [study_id, name, basis, clock.now(), failure, body],
        )
