"""Keeps views in step with the log, which other processes may also write to."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field

from fieldtally_core.ledger import Shift
from fieldtally_core.protocol import Protocol

from ..actors import Actor
from ..errors import NotFound, Unavailable
from ..store import Store
from .history import gist
from .view import StudyView
from .writer import Draft, Writer

MAX_CACHED_BYTES = 40 * 2**20
"""Of log text; a view takes about six times as much memory. The one in use is always kept."""
_WAIT_SECONDS = 20


@dataclass
class _Slot:
    lock: threading.RLock = field(default_factory=threading.RLock)
    view: StudyView | None = None


class Views:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._slots: dict[str, _Slot] = {}
        """Least recently used first."""
        self._lock = threading.Lock()

    def protocol(self, study_id: str) -> Protocol:
        slot = self._slots.get(study_id)
        if slot and (view := slot.view):
            return view.protocol
        with self.reading(study_id) as view:
            return view.protocol

    @contextmanager
    def reading(self, study_id: str) -> Iterator[StudyView]:
        """The study's view. Its syncs wait meanwhile, so copy what slow work needs and leave."""
        with self._locked(study_id) as slot:
            yield self._caught_up(study_id, slot)

    @contextmanager
    def writing(self, study_id: str, actor: Actor) -> Iterator[Writer]:
        """Append to the log. Nothing is stored if the block raises."""
        with self._locked(study_id) as slot:
            if slot.view is None:
                # A first load can be long, and must not hold up other studies' writes.
                self._caught_up(study_id, slot)
            with self._store.writing():
                view = self._caught_up(study_id, slot)
                writer = Writer(view, actor)
                yield writer
                self._store.log.append(study_id, writer.entries)
            slot.view = None  # Rebuilt from the log, should the rest fail half-way.
            shifts = [
                (entry.subject, view.apply(entry, writer.records.get(entry.subject)))
                for entry in writer.entries
            ]
            self._note_turn(view, shifts, actor)
            slot.view = view

    def _note_turn(self, view: StudyView, shifts: Sequence[tuple[str, Shift]], by: Actor) -> None:
        last = view.turns[-1].decision if view.turns else None
        if not shifts or (last is not None and gist(last) == gist(view.decision)):
            return
        if last is None and view.decision["status"] == "continue":
            return
        draft = Draft(view.head, by)
        draft.append("decision", _cause(view, shifts), view.decision)
        # The records are safe already; the next write notes a turn that cannot be written now.
        with suppress(Unavailable):
            with self._store.writing():
                if self._store.log.head(view.study.id)[0] != view.head:
                    return
                self._store.log.append(view.study.id, draft.entries)
            view.apply(draft.entries[0])

    @contextmanager
    def _locked(self, study_id: str) -> Iterator[_Slot]:
        if study_id not in self._slots and not self._store.log.head(study_id)[0]:
            raise NotFound("no_such_study")
        with self._lock:
            slot = self._slots[study_id] = self._slots.pop(study_id, _Slot())
        if not slot.lock.acquire(timeout=_WAIT_SECONDS):
            raise Unavailable("database_busy")
        try:
            yield slot
        finally:
            slot.lock.release()

    def _caught_up(self, study_id: str, slot: _Slot) -> StudyView:
        log, view = self._store.log, slot.view
        head, mark = log.head(study_id)
        if view and (view.head, view.mark) == (head, mark):
            return view
        slot.view = None
        if view and not log.has(study_id, view.head, view.mark):
            view = None
        for entry in log.entries(study_id, view.head if view else 0, head):
            if view:
                view.apply(entry)
            else:
                view = StudyView(study_id, entry)
        if view is None:
            raise NotFound("no_such_study")
        self._make_room(view.size)
        slot.view = view
        return view

    def _make_room(self, size: int) -> None:
        with self._lock:
            slots = list(self._slots.values())
        for slot in reversed(slots):
            if view := slot.view:
                size += view.size
                if size > MAX_CACHED_BYTES and slot.lock.acquire(blocking=False):
                    slot.view = None
                    slot.lock.release()


def _cause(view: StudyView, shifts: Sequence[tuple[str, Shift]]) -> str:
    """The subject of the last of these shifts without which the decision would be another."""
    reached, undone, cause = gist(view.decision), [], ""
    for subject, shift in reversed(shifts):
        if shift.entered or shift.left:
            view.move(Shift(entered=shift.left, left=shift.entered))
            undone.append(shift)
            if gist(view.tally.decide()) != reached:
                cause = subject
                break
    for shift in reversed(undone):
        view.move(shift)
    return cause
