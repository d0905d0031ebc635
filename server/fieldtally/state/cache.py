"""Keeps states in step with the log, which other processes may also write to."""

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import partial

from fieldtally_core.protocol import Protocol
from fieldtally_core.records.ledger import Shift
from fieldtally_core.records.problems import Json

from ..base.actors import Actor
from ..base.errors import Conflict, Damaged, NotFound, Unavailable
from ..store import Store
from ..store.log import Entry
from .erasing import blank_new, carry_out
from .register import DetailsReader
from .study import StudyState
from .turns import cause_of_turn
from .writer import Draft, Writer

MAX_CACHED_BYTES = 40 * 2**20
"""Of log text; a state takes about six times as much memory. The one in use is always kept."""
_WAIT_SECONDS = 20
_FEW_ENTRIES = 1000


@dataclass
class _Slot:
    lock: threading.RLock = field(default_factory=threading.RLock)
    state: StudyState | None = None


class StudyStates:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._slots: dict[str, _Slot] = {}
        """Least recently used first."""
        self._lock = threading.Lock()

    def protocol(self, study_id: str) -> Protocol:
        slot = self._slots.get(study_id)
        if slot and (state := slot.state):
            return state.protocol
        with self.reading(study_id) as state:
            return state.protocol

    @contextmanager
    def reading(self, study_id: str) -> Iterator[StudyState]:
        """The study's state. Its syncs wait meanwhile, so copy what slow work needs and leave."""
        with self._locked(study_id) as slot:
            yield self._caught_up(study_id, slot)

    def summary(
        self, study_id: str, name: str, make: Callable[[StudyState], Json], *, stored: bool = True
    ) -> Json:
        """What `make` gives for the study as it is now. It is loaded only if its log has grown.

        `make` must use nothing but the state, and give nothing that an erasure would remove.
        """
        summaries = self._store.summaries
        summary = summaries.get(study_id, name, self._store.log.head(study_id))
        if summary is None:
            with self.reading(study_id) as state:
                at, summary = (state.head, state.mark), make(state)
            (summaries.keep if stored else summaries.remember)(study_id, name, at, summary)
        return summary

    @contextmanager
    def writing(self, study_id: str, actor: Actor) -> Iterator[Writer]:
        """Append to the log, in one transaction. Nothing is stored if the block raises."""
        with self._locked(study_id) as slot:
            with self._turn(study_id, slot):
                writer = Writer(self._caught_up(study_id, slot), actor)
                yield writer
                rewritten = self._store_beside_log(writer, blank_new(writer))
                self._store.log.append(study_id, writer.entries)
            self._take_in(slot, writer)
        if rewritten:
            self._purge(writer)

    @contextmanager
    def writing_long(self, study_id: str, actor: Actor) -> Iterator[Writer]:
        """Holds up this study alone. The block is in no transaction: write only by the writer."""
        reservations = self._store.reservations
        with self._locked(study_id) as slot:
            with reservations.reserved(study_id):
                writer = Writer(self._caught_up(study_id, slot), actor)
                yield writer
                erasures = blank_new(writer)
                with reservations.publishing(study_id, writer.entries):
                    rewritten = self._store_beside_log(writer, erasures)
            self._take_in(slot, writer)
        if rewritten:
            self._purge(writer)

    def delete(self, study_id: str, actor: Actor) -> None:
        with self._locked(study_id) as slot, self._store.reservations.turn(study_id):
            if not self._store.log.head(study_id)[0]:
                raise self._missing(study_id)
            if not self._store.log.latest_field(study_id, "closed"):
                raise Conflict("close_first")
            self._store.erasure.delete_study(study_id, actor.name)
            self._store.summaries.forget(study_id)
            self._store.photos.remove_study(study_id)
            slot.state = None

    @contextmanager
    def _turn(self, study_id: str, slot: _Slot) -> Iterator[None]:
        """Entered with little left to load: loading must not hold up other studies' writes."""
        state = slot.state or self._caught_up(study_id, slot)
        while True:
            with self._store.reservations.turn(study_id):
                if self._store.log.head(study_id)[0] - state.head <= _FEW_ENTRIES:
                    yield
                    return
            state = self._caught_up(study_id, slot)

    def _store_beside_log(self, writer: Writer, erasures: Sequence[Json]) -> bool:
        """Returns whether anything stored was erased."""
        if writer.details is not None:
            self._store.details.keep(writer.state.study.id, writer.details)
        return carry_out(self._store, writer.state, erasures)

    def _take_in(self, slot: _Slot, writer: Writer) -> None:
        state = writer.state
        slot.state = None  # Rebuilt from the log, should this fail half-way.
        shifts = [
            (entry.subject, state.apply(entry, writer.records.get(entry.subject)))
            for entry in writer.entries
        ]
        self._note_turn(state, shifts, writer.actor)
        slot.state = state

    def _purge(self, writer: Writer) -> None:
        """Even in a sync, as when a late correction links an erased record to a stored one.

        That is rare, and a vacuum holds up every writer whichever thread runs it.
        """
        # What was written is safe, and the next erasure purges what this one cannot.
        with suppress(Unavailable):
            self._store.erasure.purge()
            writer.purged = True

    def _missing(self, study_id: str) -> NotFound:
        deleted = any(study.id == study_id for study in self._store.erasure.deleted_studies())
        return NotFound("study_deleted") if deleted else NotFound("no_such_study")

    def _note_turn(self, state: StudyState, shifts: Sequence[tuple[str, Shift]], by: Actor) -> None:
        if not shifts or not state.turned:
            return
        draft = Draft(state.head, by)
        draft.append("decision", cause_of_turn(state, shifts), state.decision)
        # The records are safe already; the next write notes a turn that cannot be written now.
        with suppress(Unavailable):
            with self._store.reservations.turn(state.study.id):
                if self._store.log.head(state.study.id)[0] != state.head:
                    return
                self._store.log.append(state.study.id, draft.entries)
            state.apply(draft.entries[0])

    @contextmanager
    def _locked(self, study_id: str) -> Iterator[_Slot]:
        if study_id not in self._slots and not self._store.log.head(study_id)[0]:
            raise self._missing(study_id)
        with self._lock:
            slot = self._slots[study_id] = self._slots.pop(study_id, _Slot())
        if not slot.lock.acquire(timeout=_WAIT_SECONDS):
            raise Unavailable("database_busy")
        try:
            yield slot
        finally:
            slot.lock.release()

    def _caught_up(self, study_id: str, slot: _Slot) -> StudyState:
        log, state = self._store.log, slot.state
        head, mark = log.head(study_id)
        if state and (state.head, state.mark) == (head, mark):
            return state
        slot.state = None
        if state and not log.has(study_id, state.head, state.mark):
            state = None
        details = partial(self._store.details.of, study_id)
        try:
            for entry in log.entries(study_id, state.head if state else 0, head):
                state = advanced(state, study_id, entry, details)
        except Damaged:
            # They would go on showing the study as sound.
            self._store.summaries.forget(study_id)
            raise
        if state is None:
            raise self._missing(study_id)
        self._make_room(state.size)
        slot.state = state
        return state

    def _make_room(self, size: int) -> None:
        with self._lock:
            slots = list(self._slots.values())
        for slot in reversed(slots):
            if state := slot.state:
                size += state.size
                if size > MAX_CACHED_BYTES and slot.lock.acquire(blocking=False):
                    slot.state = None
                    slot.lock.release()


def advanced(
    state: StudyState | None, study_id: str, entry: Entry, details: DetailsReader = dict
) -> StudyState:
    """Raises `Damaged` for an entry that was harmed before entries had digests."""
    try:
        if state is None:
            return StudyState(study_id, entry, details)
        state.apply(entry)
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        cause = str(error)
        raise Damaged("log_damaged", study=study_id, entry=entry.position, cause=cause) from error
    return state
