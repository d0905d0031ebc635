"""The one way in for records, whether synced, handed over, imported or typed at the desk."""

import hashlib
import json
import math
from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

from fieldtally_core.protocol import Protocol
from fieldtally_core.records.problems import InputError, Json, Problem
from fieldtally_core.records.record import Record
from fieldtally_core.reporting.language import ENGLISH, Translator

from ..base.actors import Actor
from ..base.limits import MAX_RECORD_DEPTH
from ..data_folder import DataFolder
from ..state import Writer
from ..state.erasing import held_once_erased, same_once_erased


class Receipt(NamedTuple):
    id: str | None
    status: Literal["accepted", "duplicate", "rejected"]
    problems: Sequence[Problem] = ()

    def to_json(self, t: Translator = ENGLISH) -> Json:
        errors = [problem.to_json(t) for problem in self.problems]
        return {"id": self.id, "status": self.status, "errors": errors}


class Incoming(NamedTuple):
    """What was sent, and what validation made of it."""

    sent: Any
    parsed: Record | InputError


def receive(
    folder: DataFolder,
    actor: Actor,
    study_id: str,
    records: Sequence[Any],
    *,
    hold_refused: bool = True,
    dry_run: bool = False,
) -> list[Receipt]:
    """Validate and store records in one transaction. A bad one never fails the others."""
    incoming = unpack(folder.states.protocol(study_id), records)
    with folder.states.writing(study_id, actor) as writer:
        receipts = admit(writer, incoming, hold_refused=hold_refused)
        if dry_run:
            writer.entries.clear()
    folder.fits.refresh(writer.state)
    return receipts


def unpack(protocol: Protocol, records: Sequence[Any]) -> list[Incoming]:
    """Validate. This is the slow part, and needs no lock."""
    incoming = []
    for sent in records:
        try:
            incoming.append(Incoming(sent, protocol.parse(sent)))
        except InputError as error:
            # A fresh error: this one's traceback would hold the whole batch in a cycle.
            incoming.append(Incoming(sent, InputError.of(error.problems)))
    return incoming


def admit(
    writer: Writer, incoming: Sequence[Incoming], *, hold_refused: bool = True
) -> list[Receipt]:
    receipts = []
    for sent, parsed in incoming:
        if isinstance(parsed, Record):
            receipt = _admit_one(writer, parsed, sent["id"])
        else:
            receipt = Receipt(_claimed_id(sent), "rejected", parsed.problems)
        if receipt.problems and hold_refused:
            _hold(writer, sent, receipt)
        receipts.append(receipt)
    return receipts


def _admit_one(writer: Writer, record: Record, spelled_id: str) -> Receipt:
    state = writer.state
    if known := state.ledger.records.get(record.id) or writer.records.get(record.id):
        if known == record or known.to_json() == record.to_json():
            return Receipt(spelled_id, "duplicate")
        if same_once_erased(writer, known, record):
            return Receipt(spelled_id, "duplicate")
        return Receipt(spelled_id, "rejected", [Problem("id_taken", "id")])
    if state.study.closed:
        return Receipt(spelled_id, "rejected", [Problem("study_closed")])
    ruling = _touches_ruling(writer, record)
    if ruling and writer.actor.role != "coordinator":
        return Receipt(spelled_id, "rejected", [Problem("coordinator_only", "kind")])
    writer.add_record(record)
    if ruling and state.ledger.approved_only:
        writer.add_review(record.id, "approve", "")
    return Receipt(spelled_id, "accepted")


def _touches_ruling(writer: Writer, record: Record) -> bool:
    kinds, ledger = writer.state.protocol.kinds, writer.state.ledger
    linked = ledger.family_kinds(record.supersedes) if record.supersedes else ()
    return any(kinds[kind].ruling for kind in (record.kind, *linked))


def _claimed_id(sent: Any) -> str | None:
    claimed = sent.get("id") if isinstance(sent, dict) else None
    return _storable(claimed)[:200] if isinstance(claimed, str) else None


def _hold(writer: Writer, sent: Any, receipt: Receipt) -> None:
    sent = _storable(sent)
    key = hashlib.sha256(json.dumps(sent, sort_keys=True).encode()).hexdigest()[:32]
    if held_once_erased(writer.state, receipt.id, sent):
        return
    if key not in writer.state.refused and key not in writer.refused:
        writer.refused.add(key)
        errors = [problem.to_json() for problem in receipt.problems]
        record_id = receipt.id and receipt.id.lower()
        writer.append("refused", key, {"id": record_id, "sent": sent, "errors": errors})


def _storable(value: Any, depth: int = 0) -> Any:
    """As near to what was sent as strict JSON in UTF-8 allows."""
    if isinstance(value, str):
        return value.encode(errors="replace").decode()
    if isinstance(value, float) and not math.isfinite(value):
        return str(value)
    if isinstance(value, dict | list) and depth >= MAX_RECORD_DEPTH:
        return "…"
    if isinstance(value, dict):
        return {_storable(name): _storable(inner, depth + 1) for name, inner in value.items()}
    if isinstance(value, list):
        return [_storable(inner, depth + 1) for inner in value]
    return value
