"""What the decision would be if a record were rejected, approved or corrected."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from fieldtally_core.records.fields import load
from fieldtally_core.records.ledger import TABLET, Action, Ledger, Shift
from fieldtally_core.records.problems import InputError, Json
from fieldtally_core.records.record import Record

from ..state import StudyState
from ..state.history import gist
from .edits import new_record
from .items import Item, displaced_by

_TRIAL_ID = "ffffffff-ffff-ffff-ffff-ffffffffffff"


class Outcome(NamedTuple):
    supposing: str
    """A catalogue key, such as that of "If it is rejected"."""
    decision: Json
    weight: int
    """2 for another verdict, 1 for another status, 0 where only the decision's figures move."""


def outcomes(state: StudyState, item: Item) -> list[Outcome]:
    """The changes to this record that would alter the decision, weightiest first.

    The state's tally is moved and put back, so this must not be the state that syncs wait on.
    """
    now, found = state.decision, []
    for supposing, shift in _trials(state, item):
        if shift.entered or shift.left:
            state.move(shift)
            try:
                decision = state.tally.decide()
            finally:
                state.move(Shift(entered=shift.left, left=shift.entered))
            if decision != now:
                found.append(Outcome(supposing, decision, _weight(now, decision)))
    return sorted(found, key=lambda outcome: -outcome.weight)


def _weight(now: Json, then: Json) -> int:
    # Another scope is another session, not another answer.
    if gist(now)[:2] == gist(then)[:2]:
        settled = [(one.get("settled") or {}).get("verdict") for one in (now, then)]
        return 0 if settled[0] == settled[1] else 2 if all(settled) else 1
    return 2 if now["status"] == then["status"] else 1


def _trials(state: StudyState, item: Item) -> Iterator[tuple[str, Shift]]:
    subject = item.subject
    if item.state in ("refused", "dismissed"):
        yield from _mendings(state, item)
    elif item.state == "outvoted":
        yield "review.if_kept", _kept(state.ledger, subject)
    elif item.state in ("unapproved", "rejected"):
        displaced: dict[str, Action] = dict.fromkeys(displaced_by(state, subject), "reject")
        yield "review.if_approved", _shift(state, subject, displaced | {subject: "approve"})
    elif item.state in ("counts", "remark"):
        yield "review.if_rejected", _shift(state, subject, {subject: "reject"})
    if item.state in ("counts", "unapproved"):
        record = state.ledger.records[subject]
        for supposing, data in _alternatives(state, record.kind, record.data):
            corrected = replace(record, id=_TRIAL_ID, supersedes=subject, data=data)
            yield supposing, _shift(state, subject, {}, corrected)


def _mendings(state: StudyState, item: Item) -> Iterator[tuple[str, Shift]]:
    sent = item.record
    with suppress(InputError):
        as_sent = state.protocol.parse({**sent, "id": _TRIAL_ID})
        yield "review.if_accepted", _shift(state, as_sent.supersedes or _TRIAL_ID, {}, as_sent)
        return
    kind = str(sent.get("kind"))
    for supposing, data in _alternatives(state, kind, sent.get("data")):
        draft = new_record(kind, item.stamp.at[:10], data) | {"id": _TRIAL_ID}
        # Its own day and original, where they are sound.
        for name in ("observed_on", "supersedes"):
            with suppress(InputError):
                draft = state.protocol.parse(draft | {name: sent.get(name)}).to_json()
        mended = state.protocol.parse(draft)
        yield supposing, _shift(state, mended.supersedes or _TRIAL_ID, {}, mended)


def _alternatives(state: StudyState, kind: str, data: Any) -> Iterator[tuple[str, Json]]:
    """Those of the protocol's suggestions that are valid."""
    if kind in state.protocol.own_kinds and isinstance(data, dict):
        for supposing, suggested in state.protocol.alternatives(kind, data):
            with suppress(InputError):
                yield supposing, load(state.protocol.kinds[kind].schema, suggested)


def _kept(ledger: Ledger, rival: str) -> Shift:
    """A version that is kept takes the winner's place, however many others there are."""
    record, winner = ledger.records[rival], ledger.counting.get(ledger.rivals(rival)[0])
    return Shift([record] if ledger.counts_alone(record) else [], [winner] if winner else [])


def _shift(
    state: StudyState, member: str, reviews: Mapping[str, Action], added: Record | None = None
) -> Shift:
    """What these reviews and this approved record would do, tried on a copy of one family."""
    real, trial = state.ledger, Ledger(state.ledger.approved_only)
    family = [real.records[one] for one in real.family(member) if one in real.records]
    records = [*family, added] if added else family
    # Reviews and origins come last: with them, each version added would weigh the family again.
    for record in records:
        trial.add(record)
    trial.origins = {one: real.origins.get(one, TABLET) for one in trial.origins}
    trial.reviews = {one.id: real.reviews[one.id] for one in family if one.id in real.reviews}
    trial.reviews |= {**reviews, _TRIAL_ID: "approve"}
    trial.review(member, trial.reviews.pop(member, "clear"))
    return Shift(
        entered=[one for one in trial.counting.values() if one.id not in real.counting],
        left=[one for one in family if one.id in real.counting and one.id not in trial.counting],
    )
