"""Which traps were set on each night, and which of them nobody has reported."""

from collections import Counter
from collections.abc import Mapping, Set
from itertools import chain
from typing import NamedTuple

from ...records.record import Record
from .grid import Block
from .kinds import CAPTURE, ROUND, STATES, trap_key

_AREAS_NAMED = 30


class Night:
    """What one morning's records say of the traps. Each counter is by key, and holds no zero."""

    def __init__(self) -> None:
        self.set: Counter[str] = Counter()
        self.not_set: Counter[str] = Counter()
        self.occupied: Counter[str] = Counter()
        self.emptied: Counter[str] = Counter()
        """The traps of the captures."""
        self.bare_rounds = 0
        """Those that name no trap, and only say that there was a night."""

    def move(self, record: Record, sign: int) -> None:
        """A record enters with the sign 1, and leaves with -1."""
        if record.kind == CAPTURE:
            _count(self.emptied, [trap_key(record.data.get("trap", ""))], sign)
        elif record.kind == ROUND:
            listed = {s: list(map(trap_key, record.data.get(s, ()))) for s in STATES}
            self.bare_rounds += 0 if any(listed.values()) else sign
            _count(self.occupied, listed["occupied"], sign)
            for state, keys in listed.items():
                _count(self.not_set if state == "not_set" else self.set, keys, sign)

    def names_idle_traps(self) -> bool:
        """Rounds that list only the traps with an animal do not say which were set."""
        return not self.set.keys() <= self.occupied.keys()

    def is_occasion_for(self, block: Block) -> bool:
        if block.whole or (self.bare_rounds and not block.name):
            return True
        return any(key in block.traps for key in chain(self.set, self.emptied))


def _count(counter: Counter[str], keys: list[str], sign: int) -> None:
    for key in keys:
        counter[key] += sign
        if not counter[key]:
            del counter[key]


class Run(NamedTuple):
    """One block's share of a session."""

    block: Block
    nights: tuple[str, ...]
    finished: tuple[str, ...]
    """Without a last night that is still being recorded, whose first captures would mislead."""
    awaited: int
    """Traps that held an animal on the last night, which has no capture record yet."""
    unreported: Set[str]
    """Traps that were out on `unreported_on`, the first night to have any, and are in no record."""
    unreported_on: str | None
    unlisted: int
    """Traps that the session's rounds never name, and that are taken as not set."""

    def unreported_areas(self) -> list[str]:
        traps = self.block.traps.items() if self.unreported else ()
        areas = dict.fromkeys(trap.area for key, trap in traps if key in self.unreported)
        return [area for area in areas if area][:_AREAS_NAMED]


def run_of(block: Block, session: tuple[str, ...], nights: Mapping[str, Night]) -> Run:
    """Where a session has rounds, a trap is out if it is expected, or was set when last listed."""
    own = tuple(day for day in session if nights[day].is_occasion_for(block))
    if not own:
        return Run(block, own, own, 0, set(), None, 0)
    gaps: dict[str, Set[str]] = {}
    unlisted: set[str] = set()
    if any(nights[day].set for day in session):
        out, unlisted = set(block.expected), block.traps.keys() - block.expected
        for day in own:
            night = nights[day]
            missing = out.difference(night.set, night.not_set, night.emptied)
            if missing and not night.bare_rounds:
                gaps[day] = missing
            out = out.difference(night.not_set) | block.expected | (block.traps.keys() & night.set)
            unlisted = unlisted.difference(night.set, night.not_set, night.emptied)
    last = nights[own[-1]]
    awaited = sum(block.has(key) for key in last.occupied.keys() - last.emptied.keys())
    finished = own[:-1] if awaited or own[-1] in gaps else own
    first = min(gaps, default=None)
    return Run(block, own, finished, awaited, gaps[first] if first else set(), first, len(unlisted))
