"""Gathers what one transaction adds to a study's log."""

import secrets
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from fieldtally_core.records.ledger import DESK, TABLET, Action
from fieldtally_core.records.problems import Json
from fieldtally_core.records.record import Record

from ..base import clock
from ..base.actors import Actor
from ..store.log import Entry, EntryType, compact_json
from .study import StudyState


class Draft:
    """Entries that will follow position `head`."""

    def __init__(self, head: int, actor: Actor) -> None:
        self.entries: list[Entry] = []
        self._head, self.actor = head, actor
        self.at, self._mark = clock.now(), secrets.token_urlsafe(6)
        self._stamp = actor.id, actor.name, self.at, TABLET if actor.role == "tablet" else DESK

    @contextmanager
    def on_behalf(self, author_id: str, author: str, at: str, origin: str) -> Iterator[None]:
        """For entries that were first written by someone else, and lost."""
        own, self._stamp = self._stamp, (author_id, author, at, origin)
        try:
            yield
        finally:
            self._stamp = own

    def append(self, type_: EntryType, subject: str, body: Any, *, pulled: bool = False) -> None:
        position, (author_id, author, at, origin) = self._head + len(self.entries) + 1, self._stamp
        self.entries.append(
            Entry(
                position, type_, subject, author_id, author,
                at, self._mark, pulled, compact_json(body), origin,
            )
        )  # fmt: skip


class Writer(Draft):
    """`state` is as it was before: it takes the entries in once they are on disk."""

    def __init__(self, state: StudyState, actor: Actor) -> None:
        super().__init__(state.head, actor)
        self.state = state
        self.records: dict[str, Record] = {}
        self.refused: set[str] = set()
        self.erased: set[str] = set()
        self.details: dict[str, Json] | None = None
        """The register's personal columns, if they are to be replaced."""
        self.purged = False
        """Whether, once written, it cleared the disk of what had been erased."""
        self._orders: dict[str, int] = {}

    def knows(self, record_id: str) -> bool:
        return record_id in self.state.ledger.records or record_id in self.records

    def add_record(self, record: Record) -> None:
        self.records[record.id] = record
        pulled = self.state.protocol.kinds[record.kind].pulled
        self.append("record", record.id, record.to_json(), pulled=pulled)

    def add_review(self, subject: str, action: Action, reason: str) -> None:
        order = max(time.time_ns() // 1000, self._last_order(subject) + 1)
        self.add_past_review(subject, action, reason, order)

    def add_past_review(self, subject: str, action: Action, reason: str, order: int) -> None:
        """Unless the record has this one already, or a later one."""
        if order > self._last_order(subject):
            self._orders[subject] = order
            body = {"action": action, "reason": reason, "order": order}
            of_refused = subject in self.state.refused or subject in self.refused
            self.append("review", subject, body, pulled=not of_refused)

    def _last_order(self, subject: str) -> int:
        reviews = self.state.reviews.get(subject)
        return self._orders.get(subject, reviews[-1].order if reviews else 0)
