"""What a study's records hold in `extra` and `photos`, read straight from its log."""

from .database import Connections
from .log import PUBLISHED

_RECORDS = f"study = ?1 AND log.type = 'record' AND {PUBLISHED}"


class Attachments:
    def __init__(self, connections: Connections, study_id: str) -> None:
        self._sql, self._study_id = connections, study_id

    def extra_names(self) -> list[tuple[str, str]]:
        """Each kind of record with each name that one has a value for."""
        return self._sql.rows(
            "SELECT DISTINCT json_extract(body, '$.kind'), key FROM log, json_each(body, '$.extra')"
            f""" WHERE {_RECORDS} AND instr(body, '"extra":{{"') ORDER BY key""",
            [self._study_id],
        )

    def any_photo(self) -> bool:
        sql = f"""SELECT 1 FROM log WHERE {_RECORDS} AND instr(body, '"photos":["') LIMIT 1"""
        return self._sql.row(sql, [self._study_id]) is not None

    def body(self, record_id: str) -> str | None:
        sql = f"SELECT body FROM log WHERE {_RECORDS} AND subject = ?2"
        row = self._sql.row(sql, [self._study_id, record_id])
        return row[0] if row else None
