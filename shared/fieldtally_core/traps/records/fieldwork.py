"""A study's records, read as nights, sessions and the captures of animals."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple, Self

from ...protocol import Study
from ...records.days import days_between
from ...records.record import Record
from ..settings import Plan
from .effort import Night, Run, run_of
from .grid import Grid
from .kinds import CAPTURE, MERGE, PLOT, ROUND, is_occasion, trap_key
from .tags import animal_names, tag_key

Session = tuple[str, ...]
"""Its nights in order, each dated by the morning on which the traps were checked."""


class Capture(NamedTuple):
    night: str
    tag: str
    trap: str
    """Both are keys, and blank where there is none."""
    species: str
    released: bool
    record: Record

    @classmethod
    def of(cls, record: Record, plan: Plan) -> Self:
        data = record.data
        return cls(
            record.observed_on,
            tag_key(data["tag"]),
            trap_key(data.get("trap", "")),
            plan.species_of(data),
            data.get("fate", "released") == "released",
            record,
        )


def in_order(records: Iterable[Record]) -> list[Record]:
    return sorted(records, key=lambda record: (record.observed_on, record.id))


def makes_a_night(record: Record) -> bool:
    return record.kind == CAPTURE or (record.kind == ROUND and is_occasion(record.data))


def sessions_backwards(nights: Sequence[str], gap_days: int) -> Iterator[Session]:
    """Of sorted nights. Those at most `gap_days` apart are in one session."""
    end = len(nights)
    for start in reversed(range(end)):
        if start == 0 or days_between(nights[start - 1], nights[start]) > gap_days:
            yield tuple(nights[start:end])
            end = start


def merged_names(merges: Iterable[Record]) -> dict[str, str]:
    return animal_names((tag_key(m.data["tag"]), tag_key(m.data["same_as"])) for m in merges)


def assigned_areas(study: Study) -> set[str]:
    return {area for areas in study.assignments.values() for area in areas}


class Fieldwork:
    """Every list is by date, then id."""

    def __init__(self, study: Study, records: Iterable[Record]) -> None:
        self.plan = Plan.of(study.settings)
        self.grid = Grid(study.settings, study.register)
        by_kind: dict[str, list[Record]] = defaultdict(list)
        nights = set()
        self.effort: dict[str, Night] = defaultdict(Night)
        for record in in_order(records):
            by_kind[record.kind].append(record)
            self.effort[record.observed_on].move(record, 1)
            if makes_a_night(record):
                nights.add(record.observed_on)
        self.plots, self.merges = by_kind[PLOT], by_kind[MERGE]
        self.captures = [Capture.of(record, self.plan) for record in by_kind[CAPTURE]]
        self.sessions = list(sessions_backwards(sorted(nights), self.plan.session_gap_days))[::-1]
        self._names = merged_names(self.merges)
        self._assigned = assigned_areas(study)

    @cached_property
    def runs(self) -> dict[Session, list[Run]]:
        """Of each block. Only the latest session can have a night that is still being recorded."""
        blocks = self.grid.blocks(self._assigned)
        runs = {s: [run_of(block, s, self.effort) for block in blocks] for s in self.sessions}
        for session in self.sessions[:-1]:
            runs[session] = [run._replace(finished=run.nights) for run in runs[session]]
        return runs

    def animal(self, tag: str) -> str:
        return self._names.get(tag, tag)

    def by_species(self) -> dict[str, list[Capture]]:
        """The captures analysed. The species followed comes first, even with none."""
        found = defaultdict(list)
        for capture in self.captures:
            if self.grid.analyses(capture.trap):
                found[capture.species].append(capture)
        return {name: found[name] for name in (self.plan.species, *sorted(found))}
