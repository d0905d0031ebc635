"""A study's records read straight from its log, for work that must not hold them all."""

from array import array
from collections.abc import Iterator, Sequence
from typing import Any

from ..base.errors import Damaged
from .database import Connections
from .log import COLUMNS, Entry, read_page

_UP_TO = "FROM log WHERE study = ?1 AND position <= ?2"
_QUALIFIED = "log." + COLUMNS.replace(", ", ", log.")
_PAGE_ENTRIES = 200


class Records:
    """Each method sees the log up to position `head`, which never changes."""

    def __init__(self, connections: Connections, study_id: str, head: int) -> None:
        self._sql, self._study_id, self._head = connections, study_id, head

    def reviews(self) -> Iterator[tuple[str, Any]]:
        """Subjects and actions, oldest first."""
        return self._select(
            f"SELECT subject, json_extract(body, '$.action') {_UP_TO} AND type = 'review'"
            " ORDER BY position"
        )

    def corrections(self) -> Iterator[tuple[str, str, str, str, str]]:
        """Of each record that supersedes another: its id, kind, data, origin and original."""
        return self._select(
            "SELECT subject, json_extract(body, '$.kind'), json_extract(body, '$.data'), origin,"
            " json_extract(body, '$.supersedes')"
            f" AS old {_UP_TO} AND type = 'record' AND old IS NOT NULL"
        )

    def positions_by_day(self, kind: str | None) -> Sequence[int]:
        rows = self._select(
            f"SELECT position {_UP_TO} AND type = 'record'"
            " AND (?3 IS NULL OR json_extract(body, '$.kind') = ?3)"
            " ORDER BY json_extract(body, '$.observed_on', '$.recorded_at'), subject",
            kind,
        )
        return array("I", (position for (position,) in rows))

    def at(self, positions: Sequence[int]) -> Iterator[Entry]:
        """In that order, a page at a time: a slow download must not hold the WAL open."""
        sql = (
            f"SELECT {_QUALIFIED} FROM json_each(?2) AS wanted CROSS JOIN log"
            " ON study = ?1 AND position = wanted.value"
        )
        done = 0
        while wanted := list(positions[done : done + _PAGE_ENTRIES]):
            page = read_page(self._study_id, self._sql.stream(sql, [self._study_id, str(wanted)]))
            if not page or [entry.position for entry in page] != wanted[: len(page)]:
                raise Damaged("entry_missing", study=self._study_id, entry=wanted[0])
            done += len(page)
            yield from page

    def _select(self, sql: str, *values: Any) -> Iterator[Any]:
        return self._sql.stream(sql, [self._study_id, self._head, *values])
