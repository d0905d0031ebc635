"""A trapping study's running state. Only the latest session bears on the advice."""

from bisect import insort
from collections import Counter, defaultdict

from ...protocol import Study, Tally
from ...records.flags import Flag
from ...records.problems import Json
from ...records.record import Record
from ..checks.index import FlagIndex
from ..records.fieldwork import Capture, makes_a_night, merged_names, sessions_backwards
from ..records.grid import Grid
from ..records.kinds import CAPTURE, MERGE, ROUND, trap_key
from ..records.tags import UNMARKED
from ..settings import Plan
from .advice import SessionCounts, advise


class TrapTally(Tally):
    def __init__(self, study: Study) -> None:
        self._study = study
        self._plan = Plan.of(study.settings)
        self._grid = Grid(study.settings, study.register)
        self._records: dict[str, Record] = {}
        self._merges: dict[str, Record] = {}
        self._nights: list[str] = []
        self._records_by_night: Counter[str] = Counter()
        self._followed: dict[str, dict[str, Capture]] = defaultdict(dict)
        """The captures that the estimate uses, by night and id."""
        self._occupied: dict[str, Counter[str]] = defaultdict(Counter)
        self._emptied: dict[str, Counter[str]] = defaultdict(Counter)
        """By night and trap: the rounds that found an animal there, and the captures."""
        # These are worked out on demand, so that loading many records costs one pass.
        self._names: dict[str, str] | None = None
        self._counts: SessionCounts | None = None
        self._flag_index: FlagIndex | None = None

    def add(self, record: Record) -> None:
        self._records[record.id] = record
        self._move(record, 1)

    def remove(self, record: Record) -> None:
        del self._records[record.id]
        self._move(record, -1)

    def decide(self) -> Json:
        if self._counts is None:
            nights = next(sessions_backwards(self._nights, self._plan.session_gap_days), ())
            self._counts = SessionCounts(nights)
            for night in nights:
                for capture in self._followed[night].values():
                    self._counts.add(self._animal(capture), capture)
        awaited = 0
        if self._nights:
            last = self._nights[-1]
            emptied = self._emptied[last]
            awaited = sum(not emptied[trap] for trap, n in self._occupied[last].items() if n)
        return advise(self._plan, self._counts, awaited)

    def flags(self) -> list[Flag]:
        if self._flag_index is None:
            self._flag_index = FlagIndex(self._study, self._merges.values())
            for record in self._records.values():
                self._flag_index.move(record, 1)
        return self._flag_index.flags()

    def _move(self, record: Record, sign: int) -> None:
        if self._flag_index:
            self._flag_index.move(record, sign)
        night = record.observed_on
        if makes_a_night(record):
            self._move_night(night, sign)
        if record.kind == CAPTURE:
            self._move_capture(Capture.of(record, self._plan), sign)
        elif record.kind == ROUND:
            for trap in filter(self._grid.analyses, map(trap_key, record.data.get("occupied", ()))):
                self._occupied[night][trap] += sign
        elif record.kind == MERGE:
            self._names = self._counts = self._flag_index = None
            if sign > 0:
                self._merges[record.id] = record
            else:
                del self._merges[record.id]

    def _move_night(self, night: str, sign: int) -> None:
        self._records_by_night[night] += sign
        if not self._records_by_night[night]:
            self._nights.remove(night)
            self._counts = None
        elif sign > 0 and self._records_by_night[night] == 1:
            insort(self._nights, night)
            self._counts = None

    def _move_capture(self, capture: Capture, sign: int) -> None:
        self._emptied[capture.night][capture.trap] += sign
        followed = capture.species == self._plan.species and self._grid.analyses(capture.trap)
        if not followed or capture.tag == UNMARKED:
            return
        if sign > 0:
            self._followed[capture.night][capture.record.id] = capture
        else:
            del self._followed[capture.night][capture.record.id]
        if self._counts and capture.night >= self._counts.nights[0]:
            move = self._counts.add if sign > 0 else self._counts.remove
            move(self._animal(capture), capture)

    def _animal(self, capture: Capture) -> str:
        if self._names is None:
            self._names = merged_names(self._merges.values())
        return self._names.get(capture.tag, capture.tag)
