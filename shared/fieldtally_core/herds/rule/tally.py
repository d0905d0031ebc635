"""A herd survey's running state: the result at each position, kept up as records come and go."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from ...protocol import Study, Tally
from ...records.flags import Flag
from ...records.problems import Json
from ...records.record import Record
from ..checks import count_flags, flag_herd, stranger_flags
from ..records.kinds import (
    COUNT,
    EXCLUSION,
    UNEXAMINED,
    first_count,
    herd_key,
    in_time_order,
    is_infested,
)
from ..records.zone import zone_of
from ..settings import Plan
from .decision import CLEAN, INFESTED, UNKNOWN, decide
from .draws import Draw, listed_draws, plan_of, stream_of
from .findings import prevalence

AWAITS_EXCLUSION = "herd_awaits_exclusion"

ByHerd = dict[str, dict[str, Record]]
"""Records by id, under the key of their herd. No herd has an empty entry."""


class CountUse(NamedTuple):
    record: Record
    position: int | None
    """Its herd's first, if it is among the draws."""
    unused_because: str | None


class HerdTally(Tally):
    def __init__(self, study: Study) -> None:
        self._closed = study.closed
        self._whole_plan = plan_of(study.settings, len(study.register))
        if study.closed:
            # No more visits will come, so a verdict that is settled is final.
            self._whole_plan = replace(self._whole_plan, stop_when="settled")
        self._plan = self._whole_plan
        self._zone = zone_of(study)
        self._stream = stream_of(study)
        self._held: dict[str, ByHerd] = {COUNT: {}, UNEXAMINED: {}, EXCLUSION: {}}
        self._draws: list[Draw] = []
        self._indexes: dict[str, list[int]] = {}
        self._results = bytearray()
        # Both are caught up with on demand, so that loading many records costs one pass.
        self._exclusions_changed = True
        self._recounted: set[str] = set()

    def add(self, record: Record) -> None:
        key = self._touch(record)
        self._held[record.kind].setdefault(key, {})[record.id] = record

    def remove(self, record: Record) -> None:
        key = self._touch(record)
        by_herd = self._held[record.kind]
        del by_herd[key][record.id]
        if not by_herd[key]:
            del by_herd[key]

    @property
    def plan(self) -> Plan:
        """Without replacement, each exclusion of a drawn herd makes the zone smaller."""
        self._catch_up()
        return self._plan

    def decide(self) -> Json:
        plan = self.plan
        return decide(plan, self._results, len(self._draws))

    def estimates(self, decision: Json) -> Json:
        return prevalence(self.plan, self.results(), decision, self._closed)

    def kit(self) -> Json:
        """A reserve's farm is described only once an exclusion has brought it into the draws."""
        return self._zone.kit(draw.key for draw in self.draws())

    def draws(self) -> Sequence[Draw]:
        """From position 1, with exclusions applied."""
        self._catch_up()
        return self._draws

    def results(self) -> bytes:
        """One letter for each of `draws`."""
        self._catch_up()
        return bytes(self._results)

    def excluded(self) -> list[Json]:
        """The drawn herds that the coordinator has taken out, each with the reason."""
        herds = {draw.key: draw for draw in self._stream if draw.key in self._held[EXCLUSION]}
        return [
            {"herd": draw.herd, "village": draw.village, "reason": self._reason(key)}
            for key, draw in herds.items()
        ]

    def awaited(self) -> list[Json]:
        """The herds that could not be examined and hold the survey up, with the latest reason."""
        last, held = self._last_awaited(), self._held[UNEXAMINED]
        return [
            {
                "herd": self._zone.farms[key]["herd"],
                "village": self._zone.farms[key].get("village", ""),
                "reason": in_time_order(held[key].values())[-1].data["reason"],
            }
            for key in sorted(held)
            if self._is_awaited(key, last)
        ]

    def first_count(self, key: str) -> Record | None:
        counts = self._held[COUNT].get(key)
        return first_count(counts.values()) if counts else None

    def counts(self) -> list[CountUse]:
        """Every count: those of the draws in draw order, then the others."""
        horizon, uses = self.decide()["horizon"], []
        for key, counts in sorted(self._held[COUNT].items()):
            position = self._indexes[key][0] + 1 if key in self._indexes else None
            if position is None:
                unused = "excluded" if key in self._held[EXCLUSION] else "not_drawn"
            else:
                unused = "beyond_horizon" if position > horizon else ""
            for later, count in enumerate(in_time_order(counts.values())):
                uses.append(CountUse(count, position, unused or ("repeat" if later else None)))
        return sorted(uses, key=lambda use: (use.position is None, use.position or 0))

    def unused(self) -> Iterator[tuple[str, str]]:
        farms = self._zone.look_up(self._held[COUNT])
        for count, _, reason in self.counts():
            if reason:
                known = herd_key(count.data["herd"]) in farms
                yield count.id, f"unused.{reason if known else 'not_registered'}"
        for held in self._held[UNEXAMINED].values():
            yield from ((record_id, "unused.not_examined") for record_id in held)

    def flags(self) -> Iterator[Flag]:
        last = self._last_awaited()
        farms = self._zone.look_up(key for by_herd in self._held.values() for key in by_herd)
        for kind, by_herd in self._held.items():
            for key, held in sorted(by_herd.items()):
                records = [held[record_id] for record_id in sorted(held)]
                if key not in farms:
                    yield from stranger_flags(self._zone, records)
                elif code := self._trouble(kind, key, last):
                    yield from flag_herd(records, code)
                if kind == COUNT:
                    yield from count_flags(records, farms.get(key, {}))

    def _trouble(self, kind: str, key: str, last: int) -> str | None:
        """What is odd in having a record of this kind for a herd of the register."""
        if key in self._held[EXCLUSION]:
            return "herd_counted_but_excluded" if kind == COUNT else None
        if key not in self._indexes:
            return "herd_not_drawn"
        return AWAITS_EXCLUSION if kind == UNEXAMINED and self._is_awaited(key, last) else None

    def _last_awaited(self) -> int:
        """The last position whose result could still matter."""
        decision = self.decide()
        return int(decision["horizon"]) if decision["status"] == "continue" else 0

    def _is_awaited(self, key: str, last: int) -> bool:
        first = self._indexes.get(key, [last])[0]
        return first < last and self._results[first] == UNKNOWN

    def _reason(self, key: str) -> str:
        exclusions = self._held[EXCLUSION][key]
        return str(exclusions[min(exclusions)].data["reason"])

    def _touch(self, record: Record) -> str:
        key = herd_key(record.data["herd"])
        if record.kind == EXCLUSION:
            self._exclusions_changed = True
        elif key in self._indexes:
            self._recounted.add(key)
        return key

    def _catch_up(self) -> None:
        if self._exclusions_changed:
            self._exclusions_changed = False
            if size := self._whole_plan.zone_herds:
                excluded = self._held[EXCLUSION].keys() & self._zone.farms.keys()
                self._plan = self._whole_plan.within(max(1, size - len(excluded)))
            self._draws = listed_draws(self._plan, self._stream, self._held[EXCLUSION])
            self._results = bytearray([UNKNOWN]) * len(self._draws)
            self._indexes = {}
            for index, draw in enumerate(self._draws):
                self._indexes.setdefault(draw.key, []).append(index)
            self._recounted = self._indexes.keys() & self._held[COUNT].keys()
        for key in self._recounted:
            result = UNKNOWN
            if count := self.first_count(key):
                result = INFESTED if is_infested(count) else CLEAN
            for index in self._indexes[key]:
                self._results[index] = result
        self._recounted.clear()
