"""What a coordinator does to records, beyond a plain review. A later action can undo each.

A record made here is approved in the same transaction, so it counts at once in any study.
"""

import uuid
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any

from marshmallow import ValidationError

from fieldtally_core.records.fields import Moment, RecordId
from fieldtally_core.records.ledger import TABLET
from fieldtally_core.records.problems import InputError, Json
from fieldtally_core.records.record import WITHDRAWAL, Record, completed

from ..base import clock
from ..base.actors import Actor
from ..base.errors import Conflict
from ..data_folder import DataFolder
from ..state import StudyState, Writer
from ..sync.intake import admit, unpack
from ..sync.late import is_late
from .actions import require_unchanged
from .items import Item, choices, other_lines

_NOT_OBSERVED = ("id", "recorded_at", "supersedes", "mends")


def new_record(kind: str, observed_on: str, data: Any) -> Json:
    return {
        "id": str(uuid.uuid4()),
        "kind": kind,
        "observed_on": observed_on,
        "recorded_at": clock.now(),
        "data": data,
    }


def enter(folder: DataFolder, actor: Actor, study_id: str, record: Json) -> str:
    """Add a ruling, or a record from paper. Returns its id, as the others do."""
    with _editing(folder, actor, study_id, {}) as writer:
        return _add(writer, record, "")


def correct(
    folder: DataFolder, actor: Actor, study_id: str, item: Item, record: Json, reason: str
) -> str:
    """`item` is as the coordinator saw it; if it was refused, `record` takes its place."""
    _require(reason)
    record = record | _time_kept(item.record, record)
    with _editing(folder, actor, study_id, {item.subject: item.version}) as writer:
        if item.refused:
            return _mend(writer, item, record, reason)
        original = writer.state.ledger.records[item.subject]
        record = {**record, "supersedes": original.id}
        if _observed(writer.state, writer.state.protocol.parse(record)) == _observed(
            writer.state, original
        ):
            raise InputError("nothing_corrected")
        return _add(writer, record, reason)


def accept(folder: DataFolder, actor: Actor, study_id: str, item: Item) -> str:
    """Take in, as it was sent, a record refused for no fault of its own."""
    with _editing(folder, actor, study_id, {item.subject: item.version}) as writer:
        refused = writer.state.refused.get(item.subject)
        if not refused or not is_late(refused):
            return _add(writer, item.record, "")
        sender = refused.stamp
        with writer.on_behalf(sender.author_id, sender.author, writer.at, refused.origin or TABLET):
            record_id = _admit(writer, item.record)
        writer.add_review(record_id, "approve", "")
        return record_id


def withdraw(folder: DataFolder, actor: Actor, study_id: str, item: Item, reason: str) -> str:
    _require(reason)
    with _editing(folder, actor, study_id, {item.subject: item.version}) as writer:
        withdrawal = new_record(WITHDRAWAL, clock.now()[:10], {})
        return _add(writer, withdrawal | {"supersedes": item.subject, "note": reason}, "")


def keep(folder: DataFolder, actor: Actor, study_id: str, item: Item, reason: str) -> str:
    """Settle a conflict: approve this version, and reject those that rival it."""
    _require(reason)
    with _editing(folder, actor, study_id, {item.subject: item.version}) as writer:
        if item.subject not in choices(writer.state, item.subject):
            raise Conflict("record_changed", id=item.subject)
        # Approved first, it wins at once, and no rival counts in passing.
        writer.add_review(item.subject, "approve", reason)
        for other in other_lines(writer.state, item.subject):
            writer.add_review(other, "reject", reason)
    return item.subject


@contextmanager
def _editing(
    folder: DataFolder, actor: Actor, study_id: str, seen: Mapping[str, int]
) -> Iterator[Writer]:
    with folder.states.writing(study_id, actor) as writer:
        for subject, version in seen.items():
            require_unchanged(writer.state, subject, version)
        yield writer
    folder.fits.refresh(writer.state)


def _time_kept(original: Json, record: Json) -> Json:
    """A day's records are ordered by time, and putting one right must not make it the last."""
    with suppress(ValidationError):
        if original.get("observed_on") == record["observed_on"]:
            return {"recorded_at": Moment().deserialize(original.get("recorded_at"))}
    return {}


def _mend(writer: Writer, item: Item, record: Json, reason: str) -> str:
    refused = writer.state.refused[item.subject]
    if writer.state.settled(refused) and item.state != "dismissed":
        raise Conflict("record_changed", id=item.subject)
    links = {"supersedes": item.record.get("supersedes"), "mends": refused.id}
    links = {name: to for name, to in links.items() if RecordId.pattern.fullmatch(str(to))}
    record_id = _add(writer, record | links, reason)
    if "mends" not in links:
        # With no id to point at, only a dismissal takes it off the queue.
        writer.add_review(item.subject, "reject", reason)
    elif item.state == "dismissed":
        writer.add_review(item.subject, "clear", reason)
    return record_id


def _admit(writer: Writer, record: Json) -> str:
    if writer.state.study.closed:
        raise Conflict("reopen_first")
    (receipt,) = admit(writer, unpack(writer.state.protocol, [record]), hold_refused=False)
    if receipt.problems:
        raise InputError.of(receipt.problems)
    return str(receipt.id).lower()


def _add(writer: Writer, record: Json, reason: str) -> str:
    record_id = _admit(writer, record)
    # `admit` itself approves a ruling where only approved records count.
    if reason or not writer.entries or writer.entries[-1].type != "review":
        writer.add_review(record_id, "approve", reason)
    return record_id


def _observed(state: StudyState, record: Record) -> Json:
    whole = completed(record, state.ledger.records.get).to_json()
    return {name: value for name, value in whole.items() if value and name not in _NOT_OBSERVED}


def _require(reason: str) -> None:
    if not reason.strip():
        raise InputError("required", "reason")
