"""One exchange with a tablet: its records in; receipts, changes and the decision out."""

import json
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from fieldtally_core.language import ENGLISH, Translator
from fieldtally_core.problems import Json

from . import clock
from .actors import Actor
from .cursor import Cursor, read_cursor
from .errors import Unavailable
from .intake import Receipt, admit, unpack
from .office import Office
from .results import freshness
from .store.log import Entry

CHANGES_PER_PAGE = 500
_QUIET_SECONDS = 30
"""A tablet that only asks for news costs a write at most this often."""


def exchange(
    office: Office,
    actor: Actor,
    study_id: str,
    records: Sequence[Any],
    cursor: str | None = None,
    sent_at: str | None = None,
    t: Translator = ENGLISH,
) -> Json:
    now = clock.now()
    clock_error = round(clock.seconds_between(now, sent_at)) if sent_at else None
    receipts: list[Receipt] = []
    if records:
        parcels = unpack(office.views.protocol(study_id), records)
        with office.views.writing(study_id, actor) as writer:
            receipts = admit(writer, parcels)
            if actor.role == "tablet":
                office.store.tablets.note_sync(actor.id, now, clock_error)
    else:
        _note_visit(office, actor, now, clock_error)
    with office.views.reading(study_id) as view:
        head, mark = view.head, view.mark
        news = {"decision": view.decision, "reopened": view.reopened, "revision": view.revision}
        news |= freshness(office, view)

    start = _start(office, study_id, cursor)
    entries, pulled = _pull(office, study_id, start or 0, head, writer.entries if records else ())
    sent = {receipt.id for receipt in receipts if not receipt.problems}
    return {
        "receipts": [receipt.to_json(t) for receipt in receipts],
        "changes": [_change(e) for e in entries if e.type != "record" or e.subject not in sent],
        "cursor": str(Cursor(pulled, head, mark)),
        "more": pulled < head,
        "resend": start is None,
        **news,
        "server_time": now,
    }


def _start(office: Office, study_id: str, text: str | None) -> int | None:
    """Where to go on pulling from, or None if this log is not the one that the cursor knew."""
    if text is None:
        return 0
    cursor = read_cursor(text)
    if cursor and office.store.log.has(study_id, cursor.head, cursor.mark):
        return cursor.pulled
    return None


def _pull(
    office: Office, study_id: str, after: int, head: int, own: Sequence[Entry]
) -> tuple[list[Entry], int]:
    """A page of entries, and the position that it reaches. `own` are the ones just written."""
    if own and (own[0].position, own[-1].position) == (after + 1, head):
        return [entry for entry in own if entry.pulled and entry.type != "record"], head
    if after >= head:
        return [], head
    log = office.store.log
    entries = log.page(study_id, after, head, CHANGES_PER_PAGE, pulled_only=True)
    if entries and log.page(study_id, entries[-1].position, head, 1, pulled_only=True):
        return entries, entries[-1].position
    return entries, head


def _change(entry: Entry) -> Json:
    body = json.loads(entry.body)
    if entry.type == "record":
        return {"type": "record", "record": body, "author": entry.author}
    return {
        "type": "review",
        "record": entry.subject,
        **body,
        "author": entry.author,
        "at": entry.at,
    }


def _note_visit(office: Office, actor: Actor, now: str, clock_error: int | None) -> None:
    tablet = office.store.tablets.get(actor.id) if actor.role == "tablet" else None
    if tablet is None:
        return
    quiet = tablet.last_sync and clock.seconds_between(tablet.last_sync, now) < _QUIET_SECONDS
    if not quiet or abs((clock_error or 0) - (tablet.clock_error_s or 0)) > _QUIET_SECONDS:
        # The news can still be read from a full disk.
        with suppress(Unavailable):
            office.store.tablets.note_sync(actor.id, now, clock_error)
