"""All that has happened to a record, in any of its versions."""

from typing import Literal, NamedTuple

from fieldtally_core.records.ledger import Action
from fieldtally_core.records.problems import Json
from fieldtally_core.records.record import ANSWER, WITHDRAWAL, completed

from ..state import StudyState
from ..state.history import Stamp

Happening = (
    Action
    | Literal["made", "corrected", "withdrawn", "refused", "mended", "answered", "turned", "erased"]
)


class Event(NamedTuple):
    stamp: Stamp
    what: Happening
    subject: str
    """The version that it concerns."""
    words: str = ""
    """A reason or an answer."""
    before: Json | None = None
    after: Json | None = None
    """A correction's two versions, or the decision that a turn led to."""


def history_of(state: StudyState, subject: str) -> list[Event]:
    """Oldest first. A refused record and its mend share a history."""
    records, held = state.ledger.records, state.refused.get(subject)
    start = [subject]
    if held:
        start = [one.id for one in records.values() if held.id and held.id in (one.id, one.mends)]
    members = {member for one in start for member in state.ledger.family(one) if member in records}
    ids = members | {records[member].mends for member in members} - {None}
    refusals = [one for one in state.refused.values() if one is held or one.id in ids]

    events = [Event(one.stamp, "refused", one.key) for one in refusals]
    events += [_arrival(state, member) for member in members]
    for one in (*members, *(refusal.key for refusal in refusals)):
        events += [Event(r.stamp, r.action, one, r.reason) for r in state.reviews.get(one, ())]
    events += [
        Event(state.arrivals[one.id], "answered", one.data["record"], one.note)
        for one in records.values()
        if one.kind == ANSWER and one.data["record"] in members
    ]
    events += [
        Event(turn.stamp, "turned", turn.cause, after=turn.decision)
        for turn in state.turns
        if turn.cause in members
    ]
    if erased := state.erasures.records.get(subject):
        events.append(Event(erased, "erased", subject))
    return sorted(events, key=lambda event: event.stamp.position)


def _arrival(state: StudyState, record_id: str) -> Event:
    record, stamp = state.ledger.records[record_id], state.arrivals[record_id]
    if record.kind == WITHDRAWAL:
        return Event(stamp, "withdrawn", record_id, record.note)
    if original := state.ledger.records.get(record.supersedes or ""):
        before, after = (completed(one, state.ledger.records.get) for one in (original, record))
        return Event(stamp, "corrected", record_id, "", before.to_json(), after.to_json())
    return Event(stamp, "mended" if record.mends else "made", record_id)
