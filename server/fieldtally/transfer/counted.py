"""The records that count, one at a time. Memory grows only with corrections and reviews."""

import json
from collections.abc import Iterator

from fieldtally_core.records.ledger import Ledger
from fieldtally_core.records.record import Record, completed

from ..store import Store
from ..store.attachments import Attachments
from ..store.records import Records


class Counted:
    """The study as it is when this is made, however long the reading takes."""

    def __init__(self, store: Store, study_id: str) -> None:
        head = store.log.head(study_id)[0]
        # Damage must be met before the first row is sent, or it would pass for the file's end.
        for _ in store.log.entries(study_id, 0, head):
            pass
        self._log = Records(store.connections, study_id, head)
        self._ledger = Ledger(bool(store.log.latest_field(study_id, "settings.approved_only")))
        self._ledger.reviews.update(self._log.reviews())
        self._attachments = Attachments(store.connections, study_id)
        self._linked: set[str] = set()
        for record_id, kind, data, origin, original in self._log.corrections():
            self._ledger.add(Record(record_id, kind, "", "", json.loads(data), original), origin)
            self._linked |= {record_id, original}

    def records(self, kind: str | None = None) -> Iterator[tuple[Record, str]]:
        """By day, each with its author."""
        for entry in self._log.at(self._log.positions_by_day(kind)):
            record = Record(**json.loads(entry.body))
            if self._counts(record):
                yield completed(record, self._find), entry.author

    def _find(self, record_id: str) -> Record | None:
        body = self._attachments.body(record_id)
        return Record(**json.loads(body)) if body else None

    def _counts(self, record: Record) -> bool:
        if record.id in self._linked:
            # An original may be added this late: it never changes which correction wins.
            self._ledger.add(_outline(record.id, record.kind, record.supersedes))
            return record.id in self._ledger.counting
        alone = Ledger(self._ledger.approved_only)
        alone.reviews = self._ledger.reviews
        return bool(alone.add(record).entered)


def _outline(record_id: str, kind: str, supersedes: str | None) -> Record:
    return Record(record_id, kind, "", "", {}, supersedes)
