"""What the decision would be if a record were rejected, approved or corrected."""

from collections import ChainMap
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from fieldtally_core.records.fields import load
from fieldtally_core.records.ledger import Action, Ledger, Shift
from fieldtally_core.records.problems import InputError, Json
from fieldtally_core.records.record import COMMON_KINDS, Record

from ..state import StudyState
from ..state.history import gist
from .edits import new_record
from .items import Item

_TRIAL_ID = "ffffffff-ffff-ffff-ffff-ffffffffffff"


class Outcome(NamedTuple):
    supposing: str
    """A catalogue key, such as that of "If it is rejected"."""
    decision: Json
    weight: int
    """2 for another verdict, 1 for another status, 0 where only the decision's figures move."""


def outcomes(state: StudyState, item: Item) -> list[Outcome]:
    """The changes to this record that would alter the decision, weightiest first."""
    return _tried(state, _trials(state, item))


def outcomes_if_kept(state: StudyState, rival: str) -> list[Outcome]:
    return _tried(state, [("review.if_kept", _kept(state.ledger, rival))])


def changed_by_query(state: StudyState, subjects: Iterable[str]) -> set[str]:
    """A query replaces a record's review. Where that would undo a rejection, or alter a count."""
    reviews = state.ledger.reviews
    queries: dict[str, Action] = dict.fromkeys(subjects, "query")
    return {
        one
        for one in queries
        if reviews.get(one) == "reject"
        or (reviews.get(one) == "approve" and any(_shift(state, one, queries)))
    }


def _tried(state: StudyState, trials: Iterable[tuple[str, Shift]]) -> list[Outcome]:
    """The tally is moved and put back, so this must not be the state that syncs wait on."""
    now, found = state.decision, []
    for supposing, shift in trials:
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
    subject, ledger = item.subject, state.ledger
    if item.state in ("refused", "dismissed"):
        yield from _mendings(state, item)
    elif item.state == "outvoted":
        yield "review.if_kept", _kept(ledger, subject)
    elif item.state == "unapproved":
        # Approving a contested edit also rejects the versions in its way.
        if subject in ledger.contested or _outranks(ledger, subject, 0, subject):
            yield "review.if_approved", _kept(ledger, subject)
    elif item.state == "rejected":
        yield "review.if_approved", _shift(state, subject, {subject: "approve"})
    elif item.state in ("counts", "remark"):
        yield "review.if_rejected", _shift(state, subject, {subject: "reject"})
    if item.state in ("counts", "unapproved"):
        record = ledger.records[subject]
        if _outranks(ledger, subject, 1, _TRIAL_ID):
            for supposing, data in _alternatives(state, record.kind, record.data):
                corrected = replace(record, id=_TRIAL_ID, supersedes=subject, data=data)
                yield supposing, Shift([corrected], _in_use(ledger, subject))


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


def _outranks(ledger: Ledger, member: str, steps: int, new_id: str) -> bool:
    """Whether a version so many corrections past `member` would win, once approved."""
    depths = ledger.family(member)
    rank = depths[member] + steps, new_id
    return all(rank > (depths[winner], winner) for winner in ledger.rivals(member)[:1])


def _in_use(ledger: Ledger, member: str) -> list[Record]:
    return [ledger.counting[one] for one in ledger.rivals(member)[:1] if one in ledger.counting]


def _kept(ledger: Ledger, rival: str) -> Shift:
    """A version that is kept takes the winner's place, however many others there are."""
    record = ledger.records[rival]
    return Shift([] if record.kind in COMMON_KINDS else [record], _in_use(ledger, rival))


def _shift(
    state: StudyState, member: str, reviews: Mapping[str, Action], added: Record | None = None
) -> Shift:
    """What these reviews and this approved record would do, tried on a copy of one family."""
    real = state.ledger
    family = [real.records[one] for one in real.family(member) if one in real.records]
    records = [*family, added] if added else family
    said = ChainMap[str, Action]({_TRIAL_ID: "approve", **reviews}, real.reviews)
    of_family = {one: said[one] for one in (*real.family(member), _TRIAL_ID) if one in said}
    trial = Ledger.of(real.approved_only, records, real.origins, of_family)
    return Shift(
        entered=[one for one in trial.counting.values() if one.id not in real.counting],
        left=[one for one in family if one.id in real.counting and one.id not in trial.counting],
    )
