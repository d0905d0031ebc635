"""Gathers what one transaction adds to a study's log."""

import secrets
from typing import Any

from fieldtally_core.records.ledger import Action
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
        self._at, self._mark = clock.now(), secrets.token_urlsafe(6)

    def append(self, type_: EntryType, subject: str, body: Any, *, pulled: bool = False) -> None:
        position, actor = self._head + len(self.entries) + 1, self.actor
        self.entries.append(
            Entry(
                position, type_, subject, actor.id, actor.name,
                self._at, self._mark, pulled, compact_json(body),
                "tablet" if actor.role == "tablet" else "desk",
            )
        )  # fmt: skip


class Writer(Draft):
    """`state` is as it was before: it takes the entries in once they are on disk."""

    def __init__(self, state: StudyState, actor: Actor) -> None:
        super().__init__(state.head, actor)
        self.state = state
        self.records: dict[str, Record] = {}
        self.refused: set[str] = set()

    def add_record(self, record: Record) -> None:
        self.records[record.id] = record
        pulled = self.state.protocol.kinds[record.kind].pulled
        self.append("record", record.id, record.to_json(), pulled=pulled)

    def add_review(self, subject: str, action: Action, reason: str) -> None:
        body = {"action": action, "reason": reason}
        self.append("review", subject, body, pulled=subject not in self.state.refused)
