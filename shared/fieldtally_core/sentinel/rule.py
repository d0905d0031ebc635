"""Whether the latest season's visits are all made."""

from collections import Counter
from collections.abc import Iterator

from ..herds.checks import count_flags, flag_herd, stranger_flags
from ..herds.records.kinds import COUNT, EXCLUSION, herd_key, in_time_order
from ..herds.records.zone import zone_of
from ..herds.rule.tally import CountUse
from ..protocol import Study, Tally
from ..records.flags import Flag
from ..records.problems import Json
from ..records.record import Record
from .settings import Season


class SentinelTally(Tally):
    """A visit is a count, or a herd found impossible to examine. An excluded herd is not due."""

    def __init__(self, study: Study) -> None:
        self._season = Season.of(study.settings)
        self._zone = zone_of(study)
        self._records: dict[str, Record] = {}
        self._excluded: Counter[str] = Counter()
        self._visits: dict[tuple[int, int], Counter[str]] = {}

    def add(self, record: Record) -> None:
        self._records[record.id] = record
        self._change(record, 1)

    def remove(self, record: Record) -> None:
        del self._records[record.id]
        self._change(record, -1)

    def decide(self) -> Json:
        year = max((year for (year, _), herds in self._visits.items() if herds), default=None)
        followed = len(self._zone.farms) - len(self._excluded)
        due = []
        for month in self._season.months:
            visited = self._visits.get((year or 0, month), Counter())
            made = len(visited) - len(visited.keys() & self._excluded.keys())
            due.append({"month": month, "herds": followed - made})
        complete = year is not None and not any(month["herds"] for month in due)
        return {
            "status": "stop" if complete else "continue",
            "scope": year,
            "herds": followed,
            "due": due,
        }

    def counts(self) -> list[CountUse]:
        """Every count, in time order."""
        counts = in_time_order(one for one in self._records.values() if one.kind == COUNT)
        placed = [(c, herd_key(c.data["herd"]), self._season.place(c.observed_on)) for c in counts]
        first = {(key, place): count for count, key, place in reversed(placed)}

        def unused(count: Record, key: str, place: tuple[int, int] | None) -> str | None:
            if key not in self._zone.farms:
                return "not_registered"
            if place is None:
                return "outside_season"
            if first[key, place] is not count:
                return "repeat"
            whole = all((key, (place[0], month)) in first for month in self._season.months)
            return None if whole else "month_missing"

        return [CountUse(one[0], None, unused(*one)) for one in placed]

    def unused(self) -> Iterator[tuple[str, str]]:
        return ((count.id, f"unused.{reason}") for count, _, reason in self.counts() if reason)

    def flags(self) -> Iterator[Flag]:
        self._zone.look_up(herd_key(record.data["herd"]) for record in self._records.values())
        counts: dict[tuple[str, tuple[int, int]], list[Record]] = {}
        for _, record in sorted(self._records.items()):
            key = herd_key(record.data["herd"])
            place = self._season.place(record.observed_on)
            if key not in self._zone.farms:
                yield from stranger_flags(self._zone, [record])
            elif record.kind == COUNT and place:
                counts.setdefault((key, place), []).append(record)
            elif record.kind == COUNT:
                yield from flag_herd([record], "sentinel_outside_season", day=record.observed_on)
        for (key, _), of_one_month in counts.items():
            yield from count_flags(of_one_month, self._zone.farms[key])

    def _change(self, record: Record, step: int) -> None:
        key = herd_key(record.data["herd"])
        if key not in self._zone.farms:
            return
        if record.kind == EXCLUSION:
            herds = self._excluded
        elif place := self._season.place(record.observed_on):
            herds = self._visits.setdefault(place, Counter())
        else:
            return
        herds[key] += step
        if not herds[key]:
            del herds[key]
