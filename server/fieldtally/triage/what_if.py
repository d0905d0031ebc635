"""What the decision would be if a record were rejected, approved or corrected."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from fieldtally_core.fields import load
from fieldtally_core.ledger import Action, Ledger, Shift
from fieldtally_core.problems import InputError, Json
from fieldtally_core.records import Record

from ..views import StudyView
from ..views.history import gist
from .edits import new_record
from .items import Item, other_lines

_TRIAL_ID = "ffffffff-ffff-ffff-ffff-ffffffffffff"


class Outcome(NamedTuple):
    supposing: str
    """A catalogue key, such as that of "If it is rejected"."""
    decision: Json
    weight: int
    """2 for another verdict, 1 for another status, 0 where only the decision's figures move."""


def outcomes(view: StudyView, item: Item) -> list[Outcome]:
    """The changes to this record that would alter the decision, weightiest first.

    The view's tally is moved and put back, so this must not be the view that syncs wait on.
    """
    now, found = view.decision, []
    for supposing, shift in _trials(view, item):
        if shift.entered or shift.left:
            view.move(shift)
            try:
                decision = view.tally.decide()
            finally:
                view.move(Shift(entered=shift.left, left=shift.entered))
            if decision != now:
                found.append(Outcome(supposing, decision, _weight(now, decision)))
    return sorted(found, key=lambda outcome: -outcome.weight)


def _weight(now: Json, then: Json) -> int:
    # Another scope is another session, not another answer.
    if gist(now)[:2] == gist(then)[:2]:
        return 0
    return 2 if now["status"] == then["status"] else 1


def _trials(view: StudyView, item: Item) -> Iterator[tuple[str, Shift]]:
    subject = item.subject
    if item.state in ("refused", "dismissed"):
        yield from _mendings(view, item)
    elif item.state == "outvoted":
        others: dict[str, Action] = dict.fromkeys(other_lines(view, subject), "reject")
        yield "review.if_kept", _shift(view, subject, others)
    elif item.state in ("unapproved", "rejected"):
        yield "review.if_approved", _shift(view, subject, {subject: "approve"})
    elif item.state in ("counts", "remark"):
        yield "review.if_rejected", _shift(view, subject, {subject: "reject"})
    if item.state in ("counts", "unapproved"):
        record = view.ledger.records[subject]
        for supposing, data in _alternatives(view, record.kind, record.data):
            corrected = replace(record, id=_TRIAL_ID, supersedes=subject, data=data)
            yield supposing, _shift(view, subject, {}, corrected)


def _mendings(view: StudyView, item: Item) -> Iterator[tuple[str, Shift]]:
    sent = item.record
    with suppress(InputError):
        as_sent = view.protocol.parse({**sent, "id": _TRIAL_ID})
        yield "review.if_accepted", _shift(view, as_sent.supersedes or _TRIAL_ID, {}, as_sent)
        return
    kind = str(sent.get("kind"))
    for supposing, data in _alternatives(view, kind, sent.get("data")):
        draft = new_record(kind, item.stamp.at[:10], data) | {"id": _TRIAL_ID}
        # Its own day and original, where they are sound.
        for name in ("observed_on", "supersedes"):
            with suppress(InputError):
                draft = view.protocol.parse(draft | {name: sent.get(name)}).to_json()
        mended = view.protocol.parse(draft)
        yield supposing, _shift(view, mended.supersedes or _TRIAL_ID, {}, mended)


def _alternatives(view: StudyView, kind: str, data: Any) -> Iterator[tuple[str, Json]]:
    """Those of the protocol's suggestions that are valid."""
    if kind in view.protocol.own_kinds and isinstance(data, dict):
        for supposing, suggested in view.protocol.alternatives(kind, data):
            with suppress(InputError):
                yield supposing, load(view.protocol.kinds[kind].schema, suggested)


def _shift(
    view: StudyView, member: str, reviews: Mapping[str, Action], added: Record | None = None
) -> Shift:
    """What these reviews and this approved record would do, tried on a copy of one family."""
    real, trial = view.ledger, Ledger(view.ledger.approved_only)
    family = [real.records[one] for one in real.family(member) if one in real.records]
    trial.reviews = {one.id: real.reviews[one.id] for one in family if one.id in real.reviews}
    trial.reviews |= {**reviews, _TRIAL_ID: "approve"}
    for record in [*family, added] if added else family:
        trial.add(record)
    return Shift(
        entered=[one for one in trial.counting.values() if one.id not in real.counting],
        left=[one for one in family if one.id in real.counting and one.id not in trial.counting],
    )
