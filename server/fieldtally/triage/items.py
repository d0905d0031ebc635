"""A record as a coordinator sees it, whether it was accepted or refused."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

from fieldtally_core.ledger import Standing
from fieldtally_core.problems import InputError, Json, Problem
from fieldtally_core.records import ANSWER, WITHDRAWAL

from ..errors import NotFound
from ..views import StudyView
from ..views.history import Review, Stamp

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

    @property
    def refused(self) -> bool:
        return self.state in ("refused", "dismissed", "mended")


def item_of(view: StudyView, subject: str, flags: Flags) -> Item:
    version, review = view.version(subject), review_in_force(view, subject)
    if refused := view.refused.get(subject):
        sent = _in_order(view, refused.sent) if isinstance(refused.sent, dict) else {}
        state: State = "mended"
        if review and review.action == "reject":
            state = "dismissed"
        elif not view.settled(refused):
            state = "refused"
        return Item(subject, version, refused.stamp, sent, state, refused.problems, review)
    record = view.ledger.records.get(subject)
    if record is None:
        raise NotFound("not_found")
    about_id = {WITHDRAWAL: record.supersedes, ANSWER: record.data.get("record")}.get(record.kind)
    about = view.ledger.records.get(about_id or "")
    return Item(
        subject,
        version,
        view.arrivals[subject],
        record.to_json(),
        _state(view, subject),
        flags.get(subject, ()),
        review,
        about.to_json() if about else None,
    )


def acceptable(view: StudyView, item: Item) -> bool:
    """Whether it was refused for no fault of its own, as when the study was closed."""
    with suppress(InputError):
        return (
            item.state == "refused"
            and view.protocol.parse(item.record).id not in view.ledger.records
        )
    return False


def review_in_force(view: StudyView, subject: str) -> Review | None:
    reviews = view.reviews.get(subject)
    return reviews[-1] if reviews and reviews[-1].action != "clear" else None


def lineage(view: StudyView, record_id: str) -> set[str]:
    """A record and the earlier versions that it comes from."""
    line: set[str] = set()
    step: str | None = record_id
    while step and step not in line and (record := view.ledger.records.get(step)):
        line.add(step)
        step = record.supersedes
    return line


def other_lines(view: StudyView, record_id: str) -> list[str]:
    """The versions to reject for this one to stand alone.

    Rejecting only its rivals would not do: the versions that they replaced would come back.
    """
    kept, ledger = lineage(view, record_id), view.ledger
    return [
        member
        for member in ledger.family(record_id)
        if member in ledger.records
        and member not in kept
        and ledger.reviews.get(member) != "reject"
    ]


def _in_order(view: StudyView, sent: Json) -> Json:
    """With its data in the schema's order, as an accepted record's is."""
    kind, data = view.protocol.kinds.get(str(sent.get("kind"))), sent.get("data")
    if kind is None or not isinstance(data, dict):
        return sent
    return sent | {"data": {name: data[name] for name in kind.schema.fields if name in data} | data}


def _state(view: StudyView, record_id: str) -> State:
    ledger = view.ledger
    standing = ledger.standing(record_id)
    if standing not in ("superseded", "unapproved"):
        return standing
    successors = [rival for rival in ledger.rivals(record_id) if record_id in lineage(view, rival)]
    if not successors:
        return standing
    return "withdrawn" if ledger.records[successors[0]].kind == WITHDRAWAL else "superseded"
