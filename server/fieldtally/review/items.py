"""A record as a coordinator sees it, whether it was accepted or refused."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

from fieldtally_core.records.ledger import Standing
from fieldtally_core.records.problems import InputError, Json, Problem
from fieldtally_core.records.record import ANSWER, WITHDRAWAL, completed

from ..base.errors import NotFound
from ..state import StudyState
from ..state.history import Review, Stamp

Flags = Mapping[str, Sequence[Problem]]
State = Standing | Literal["withdrawn", "refused", "dismissed", "mended"]


@dataclass(frozen=True)
class Item:
    subject: str
    """A record's id, or a refused record's key."""
    version: int
    stamp: Stamp
    record: Json
    """If it was refused, any part of it may be missing or of any type."""
    state: State
    problems: Sequence[Problem]
    review: Review | None
    """The one in force."""
    about: Json | None = None
    """The record that a withdrawal withdraws, or that an answer is about."""
    unused: str | None = None
    """The catalogue key of why it bears on no result, though it stands."""
    erased: bool = False
    """Whether it has lost its personal parts."""
    area: str = ""
    """The village or line of its row in the register."""

    @property
    def refused(self) -> bool:
        return self.state in ("refused", "dismissed", "mended")


def item_of(state: StudyState, subject: str, flags: Flags) -> Item:
    version, review = state.version(subject), review_in_force(state, subject)
    erased = subject in state.erasures.records
    if refused := state.refused.get(subject):
        sent = _in_order(state, refused.sent) if isinstance(refused.sent, dict) else {}
        standing: State = "mended"
        if review and review.action == "reject":
            standing = "dismissed"
        elif not state.settled(refused):
            standing = "refused"
        return Item(
            subject, version, refused.stamp, sent, standing, refused.problems, review, erased=erased
        )
    record = state.ledger.records.get(subject)
    if record is None:
        raise NotFound("not_found")
    about_id = {WITHDRAWAL: record.supersedes, ANSWER: record.data.get("record")}.get(record.kind)
    about = state.ledger.records.get(about_id or "")
    return Item(
        subject,
        version,
        state.arrivals[subject],
        completed(record, state.ledger.records.get).to_json(),
        _state(state, subject),
        flags.get(subject, ()),
        review,
        about.to_json() if about else None,
        erased=erased,
    )


def acceptable(state: StudyState, item: Item) -> bool:
    """Whether it was refused for no fault of its own, as when the study was closed."""
    with suppress(InputError):
        return (
            item.state == "refused"
            and state.protocol.parse(item.record).id not in state.ledger.records
        )
    return False


def review_in_force(state: StudyState, subject: str) -> Review | None:
    reviews = state.reviews.get(subject)
    return reviews[-1] if reviews and reviews[-1].action != "clear" else None


def choices(state: StudyState, record_id: str) -> list[str]:
    """A record's latest versions, winner first; then, of several, the edits awaiting approval."""
    ledger = state.ledger
    live = [
        ledger.records[one]
        for one in ledger.family(record_id)
        if one in ledger.records and ledger.reviews.get(one) != "reject"
    ]
    replaced, latest = {one.supersedes for one in live}, ledger.rivals(record_id)
    waiting = [
        one.id for one in live if one.id not in replaced and ledger.standing(one.id) == "unapproved"
    ]
    return [*latest, *waiting] if latest and len(waiting) > 1 else list(latest)


def other_lines(state: StudyState, record_id: str) -> list[str]:
    """The versions to reject for this one to stand alone.

    Rejecting only its rivals would not do: the versions that they replaced would come back.
    """
    ledger = state.ledger
    kept = ledger.lineage(record_id)
    return [
        member
        for member in ledger.family(record_id)
        if member in ledger.records
        and member not in kept
        and ledger.reviews.get(member) != "reject"
    ]


def displaced_by(state: StudyState, record_id: str) -> list[str]:
    """The versions that must go for a contested edit, once approved, to be the one that counts."""
    ledger = state.ledger
    if record_id not in ledger.contested:
        return []
    return [one for one in other_lines(state, record_id) if ledger.standing(one) != "unapproved"]


def _in_order(state: StudyState, sent: Json) -> Json:
    """With its data in the schema's order, as an accepted record's is."""
    kind, data = state.protocol.kinds.get(str(sent.get("kind"))), sent.get("data")
    if kind is None or not isinstance(data, dict):
        return sent
    return sent | {"data": {name: data[name] for name in kind.schema.fields if name in data} | data}


def _state(state: StudyState, record_id: str) -> State:
    ledger = state.ledger
    standing = ledger.standing(record_id)
    if standing not in ("superseded", "unapproved"):
        return standing
    successors = [
        rival for rival in ledger.rivals(record_id) if record_id in state.ledger.lineage(rival)
    ]
    if not successors:
        return standing
    return "withdrawn" if ledger.records[successors[0]].kind == WITHDRAWAL else "superseded"
