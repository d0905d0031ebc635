"""The personal columns of each register. They stand beside the log, so that they can be erased."""

import json

from fieldtally_core.records.problems import Json

from .database import Connections
from .log import compact_json


class Details:
    def __init__(self, connections: Connections) -> None:
        self._sql = connections

    def of(self, study_id: str) -> dict[str, Json]:
        """By the key of the register's row."""
        row = self._sql.row("SELECT body FROM details WHERE study = ?", [study_id])
        return json.loads(row[0]) if row else {}

    def keep(self, study_id: str, details: dict[str, Json]) -> None:
        if details:
            sql = "REPLACE INTO details (study, body) VALUES (?, ?)"
            self._sql.change(sql, [study_id, compact_json(details)])
        else:
            # Not deleted: a restore would fill a missing row from an older copy.
            self._sql.change("UPDATE details SET body = '{}' WHERE study = ?", [study_id])
