"""A trapping study's running state. Only the latest session bears on the advice."""

from bisect import insort
from collections import Counter, defaultdict
from collections.abc import Iterator

from ...protocol import Study, Tally
from ...records.flags import Flag
from ...records.problems import Json
from ...records.record import Record
from ..checks.index import FlagIndex
from ..records.effort import Night, Run, run_of
from ..records.fieldwork import (
    Capture,
    Session,
    assigned_areas,
    makes_a_night,
    merged_names,
    sessions_backwards,
)
from ..records.grid import Grid
from ..records.kinds import CAPTURE, MERGE, trap_key
from ..records.tags import UNMARKED
from ..settings import Plan
from .advice import HistoryCounts, advise, advise_block


class TrapTally(Tally):
    def __init__(self, study: Study) -> None:
        self._study = study
        self._plan = Plan.of(study.settings)
        self._grid = Grid(study.settings, study.register)
        self._blocks = self._grid.blocks(assigned_areas(study))
        self._records: dict[str, Record] = {}
        self._merges: dict[str, Record] = {}
        self._nights: list[str] = []
        self._records_by_night: Counter[str] = Counter()
        self._followed: dict[str, dict[str, Capture]] = defaultdict(dict)
        """The marked captures of the species followed, by night and id."""
        self._effort: dict[str, Night] = defaultdict(Night)
        # These are worked out on demand, so that loading many records costs one pass.
        self._names: dict[str, str] | None = None
        self._session: Session | None = None
        self._counts: dict[str | None, HistoryCounts] = {}
        """By the name of the block."""
        self._flag_index: FlagIndex | None = None

    def add(self, record: Record) -> None:
        self._records[record.id] = record
        self._move(record, 1)

    def remove(self, record: Record) -> None:
        del self._records[record.id]
        self._move(record, -1)

    def decide(self) -> Json:
        if self._session is None:
            self._session = next(sessions_backwards(self._nights, self._plan.session_gap_days), ())
        runs = [run_of(block, self._session, self._effort) for block in self._blocks]
        of_blocks = [advise_block(self._plan, run, self._histories(run).counts) for run in runs]
        return advise(self._session, runs, of_blocks)

    def flags(self) -> list[Flag]:
        if self._flag_index is None:
            self._flag_index = FlagIndex(self._study, self._merges.values())
            for record in self._records.values():
                self._flag_index.move(record, 1)
        return self._flag_index.flags()

    def unused(self) -> Iterator[tuple[str, str]]:
        for record in self._records.values():
            trap = trap_key(record.data.get("trap", ""))
            if record.kind == CAPTURE and not self._grid.analyses(trap):
                yield record.id, "unused.outside_part"

    def _move(self, record: Record, sign: int) -> None:
        if self._flag_index:
            self._flag_index.move(record, sign)
        night = record.observed_on
        self._effort[night].move(record, sign)
        if makes_a_night(record):
            self._move_night(night, sign)
        if record.kind == CAPTURE:
            self._move_capture(Capture.of(record, self._plan), sign)
        elif record.kind == MERGE:
            self._names = self._flag_index = None
            self._counts.clear()
            if sign > 0:
                self._merges[record.id] = record
            else:
                del self._merges[record.id]

    def _move_night(self, night: str, sign: int) -> None:
        self._records_by_night[night] += sign
        if not self._records_by_night[night]:
            self._nights.remove(night)
            self._session = None
        elif sign > 0 and self._records_by_night[night] == 1:
            insort(self._nights, night)
            self._session = None

    def _move_capture(self, capture: Capture, sign: int) -> None:
        if capture.species != self._plan.species or capture.tag == UNMARKED:
            return
        if sign > 0:
            self._followed[capture.night][capture.record.id] = capture
        else:
            del self._followed[capture.night][capture.record.id]
        for block in self._blocks:
            counts = self._counts.get(block.name)
            if counts and block.has(capture.trap) and capture.night in counts.nights:
                counts.move(self._animal(capture), capture, sign)

    def _histories(self, run: Run) -> HistoryCounts:
        counts = self._counts.get(run.block.name)
        if counts is None or counts.nights != run.nights:
            counts = self._counts[run.block.name] = HistoryCounts(run.nights)
            for night in run.nights:
                for capture in self._followed[night].values():
                    if run.block.has(capture.trap):
                        counts.move(self._animal(capture), capture, 1)
        return counts

    def _animal(self, capture: Capture) -> str:
        if self._names is None:
            self._names = merged_names(self._merges.values())
        return self._names.get(capture.tag, capture.tag)
