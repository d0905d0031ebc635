"""One exchange with a tablet: its records in; receipts, changes and the decision out."""

import json
import threading
from collections.abc import Callable, Container, Sequence
from contextlib import suppress
from datetime import timedelta
from functools import partial
from typing import Any

from fieldtally_core.records.problems import Problem
from fieldtally_core.reporting.language import ENGLISH, Translator

from ..base import clock
from ..base.actors import Actor
from ..base.errors import Unavailable
from ..data_folder import DataFolder
from ..store.log import Entry, compact_json
from ..studies.news import brief_estimates, freshness, latest_news, news_of
from .copies import take_back
from .cursor import Cursor, read_cursor
from .intake import Receipt, admit, unpack
from .seals import signed_change

CHANGES_PER_PAGE = 500
_QUIET_SECONDS = 30
"""A tablet that only asks for news costs a write at most this often."""
_PAGE_READERS = threading.Semaphore(2)
"""More at once would be no faster, and a crowd of tablets would each hold a page in memory."""


def exchange(
    folder: DataFolder,
    actor: Actor,
    study_id: str,
    records: Sequence[Any],
    cursor: str | None = None,
    sent_at: str | None = None,
    t: Translator = ENGLISH,
    copies: Sequence[Any] | None = None,
    fitted: int | None = None,
) -> str:
    """The reply, as JSON text.

    `copies` are changes that the sender brings back. With them, even none, it gets sealed changes.
    `fitted` names the estimates that it holds, 0 for none. With it, it gets any that differ.
    """
    now = clock.now()
    clock_error = round(clock.seconds_between(now, sent_at)) if sent_at else None
    receipts: list[Receipt] = []
    sealed = copies is not None
    start = _start(folder, study_id, cursor, sealed)
    if start is None and read_cursor(cursor or ""):
        _note_loss(folder, actor, study_id)
    if records or copies:
        incoming = unpack(folder.states.protocol(study_id), records)
        with folder.states.writing(study_id, actor) as writer:
            take_back(folder, writer, copies or ())
            receipts = admit(writer, incoming)
            if actor.role == "tablet":
                folder.store.tablets.note_sync(actor.id, now, clock_error)
        with folder.states.reading(study_id) as state:
            latest = news_of(state, brief=fitted is not None)
    else:
        _note_visit(folder, actor, now, clock_error)
        latest = latest_news(folder, study_id)
    head, mark = latest["head"], latest["mark"]
    news = {name: latest[name] for name in ("decision", "reopened", "revision")}
    news |= freshness(folder, latest)
    if fitted is not None and (start is None or fitted != (news["fitted"] or 0)):
        news["estimates"] = brief_estimates(folder, latest)

    sent = {receipt.id for receipt in receipts if receipt.id and not receipt.problems}
    own = writer.entries if records and not copies else ()
    spell = partial(signed_change, folder.signer, study_id) if sealed else _change
    changes, pulled = _pull(folder, study_id, start or 0, head, own, sent, spell)
    rest = {
        "receipts": [receipt.to_json(t) for receipt in receipts],
        "cursor": str(Cursor(pulled, head, mark, sealed)),
        "more": pulled < head,
        "resend": start is None,
        **news,
        "server_time": now,
    }
    return f'{{"changes":[{changes}],{compact_json(rest)[1:]}'


def _start(folder: DataFolder, study_id: str, text: str | None, sealed: bool) -> int | None:
    """Where to go on pulling from, or None if this log is not the one that the cursor knew."""
    if text is None:
        return 0
    cursor = read_cursor(text)
    if cursor and folder.store.log.has(study_id, cursor.head, cursor.mark):
        # An app that has just been updated needs the seals and origins of what it holds.
        return 0 if sealed and not cursor.sealed else cursor.pulled
    return None


def _note_loss(folder: DataFolder, actor: Actor, study_id: str) -> None:
    """A folder put back by hand is a restore too, and only a tablet's cursor shows it."""
    tablet = folder.store.tablets.get(actor.id)
    if tablet is None:
        return
    # A day's grace, for a tablet that synced since a restore and never heard the reply.
    since = min(tablet.last_sync or "", clock.now(timedelta(days=-1)))
    with suppress(Unavailable), folder.store.writing():
        if all(restore.at < since for restore in folder.store.restores.all()):
            folder.store.restores.add([Problem("restored_by_hand", "", {"study": study_id})])


def _pull(
    folder: DataFolder,
    study_id: str,
    after: int,
    head: int,
    own: Sequence[Entry],
    sent: Container[str],
    spell: Callable[[Entry], str],
) -> tuple[str, int]:
    """A page of changes, and the position that it reaches.

    `own` are the entries just written, and `sent` the ids of the records that the sender has.
    """
    if own and (own[0].position, own[-1].position) == (after + 1, head):
        return ",".join(spell(e) for e in own if e.pulled and e.type != "record"), head
    if after >= head:
        return "", head
    log = folder.store.log
    with _PAGE_READERS:
        entries = log.page(study_id, after, head, CHANGES_PER_PAGE, pulled_only=True)
        more = entries and log.page(study_id, entries[-1].position, head, 1, pulled_only=True)
        news = (entry for entry in entries if entry.type != "record" or entry.subject not in sent)
        return ",".join(map(spell, news)), entries[-1].position if more else head


def _change(entry: Entry) -> str:
    if entry.type == "record":
        return f'{{"type":"record","record":{entry.body},"author":{compact_json(entry.author)}}}'
    if entry.type == "erasure":
        return compact_json({"type": "erasure", **json.loads(entry.body)})
    review = {"type": "review", "record": entry.subject, **json.loads(entry.body)}
    review.pop("order", None)
    return compact_json(review | {"author": entry.author, "at": entry.at})


def _note_visit(folder: DataFolder, actor: Actor, now: str, clock_error: int | None) -> None:
    tablet = folder.store.tablets.get(actor.id) if actor.role == "tablet" else None
    if tablet is None:
        return
    quiet = tablet.last_sync and clock.seconds_between(tablet.last_sync, now) < _QUIET_SECONDS
    if not quiet or abs((clock_error or 0) - (tablet.clock_error_s or 0)) > _QUIET_SECONDS:
        # The news can still be read from a full disk.
        with suppress(Unavailable):
            folder.store.tablets.note_sync(actor.id, now, clock_error)
