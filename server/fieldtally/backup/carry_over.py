"""Adds to a restored study whatever other copies of its log still hold."""

import heapq
import json
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from ..base.errors import Damaged
from ..state import StudyState, StudyStates, Writer
from ..state.compact import stored_record
from ..state.history import RESTORE, gist, review_order
from ..state.upgrade import PROGRAM
from ..store import Store
from ..store.log import Entry
from ..store.salvage import sound_entries
from .check import replayed

_Content = tuple[tuple[str, ...], int]


class Source(NamedTuple):
    store: Store
    later: bool
    """Whether its settings are newer than those restored."""
    whole: bool
    """Whether every row could be read."""


class Carried(NamedTuple):
    added: Counter[str]
    """By type of entry."""
    unreadable: int
    turned: bool
    """Whether the decision is other than the last source's."""


def carry_over(target: Store, study_id: str, sources: Sequence[Source]) -> Carried | None:
    """None if no copy has the study's set-up. Entries get new marks, so tablets send theirs too."""
    trial = _set_up(target, study_id, sources)
    if trial is None:
        return None
    states = StudyStates(target)
    held = list(_contents(target, study_id))
    seen = {content for _, content in held}
    settings_at = max(entry.at for entry, _ in held if entry.type == "study")
    sound = {entry.position for entry, _ in held}
    logs = [_tagged(source, study_id) for source in sources]
    del held
    with states.writing(study_id, PROGRAM) as writer:
        for entry, content, source in heapq.merge(*logs, key=lambda one: one[0].position):
            outdated = entry.type == "study" and not source.later and entry.at <= settings_at
            with suppress(Damaged):
                if content not in seen and not outdated:
                    replayed(trial, study_id, entry)
                    seen.add(content)
                    _add(writer, entry)
                sound.add(entry.position)
        added: Counter[str] = Counter(entry.type for entry in writer.entries)
    with states.writing(study_id, PROGRAM) as writer:
        decision = writer.state.decision
        writer.append("decision", RESTORE, decision)
    head = max((source.store.log.head(study_id)[0] for source in sources), default=0)
    before = _last_decision(sources[-1].store, study_id) if sources else None
    unreadable = head - sum(position <= head for position in sound)
    return Carried(added, unreadable, before is not None and before != gist(decision))


def _set_up(target: Store, study_id: str, sources: Sequence[Source]) -> StudyState | None:
    """The study with no record, on which to try each entry. The target gets it if it has none."""
    for store in (target, *(source.store for source in sources)):
        for first in _first(store, study_id):
            with suppress(Damaged):
                state = replayed(None, study_id, first)
                if store is not target:
                    target.log.begin(study_id, state.study.protocol, first)
                return state
    return None


def _first(store: Store, study_id: str) -> list[Entry]:
    with suppress(Damaged):
        return store.log.page(study_id, 0, 1, 1)
    return []


def _contents(store: Store, study_id: str) -> Iterator[tuple[Entry, _Content]]:
    """With what makes each the same in another log, where an earlier restore may have moved it."""
    times: Counter[tuple[str, ...]] = Counter()
    for entry in sound_entries(store.connections, study_id):
        what: tuple[str, ...] = (entry.type, entry.subject)
        if entry.position == 1:
            what = ()
        elif entry.type not in ("record", "refused"):
            what += (entry.at, entry.author_id, entry.body)
        times[what] += 1
        yield entry, (what, times[what])


def _tagged(source: Source, study_id: str) -> Iterator[tuple[Entry, _Content, Source]]:
    return ((entry, content, source) for entry, content in _contents(source.store, study_id))


def _add(writer: Writer, entry: Entry) -> None:
    with writer.on_behalf(entry.author_id, entry.author, entry.at, entry.origin):
        if entry.type == "record":
            writer.add_record(stored_record(entry.body))
            return
        body = json.loads(entry.body)
        if entry.type == "review":
            order = review_order(entry, body)
            writer.add_past_review(entry.subject, body["action"], body["reason"], order)
            return
        if entry.type == "refused":
            writer.refused.add(entry.subject)
        writer.append(entry.type, entry.subject, body, pulled=bool(entry.pulled))


def _last_decision(store: Store, study_id: str) -> object:
    """As `gist` gives it; None if its history is empty."""
    last = None
    for entry in sound_entries(store.connections, study_id):
        if entry.type == "decision":
            with suppress(ValueError, KeyError, TypeError):
                last = gist(json.loads(entry.body))
    return last
