"""A cage study's running state. A record unsettles only the advice of the series that it is in."""

from bisect import bisect_left, insort
from collections.abc import Iterator
from typing import Generic, TypeVar

from ...protocol import Study, Tally
from ...records.flags import Flag, flag_each
from ...records.problems import Json
from ...records.record import Record
from .. import checks
from ..records.counts import Cage, Fates, fates_of
from ..records.kinds import CHECK, INCUBATOR, SERIES
from .series import Lifted, advise

MAX_LISTED = 200
"""The series that a decision lists; of more, those that are due first."""
_NEVER = "~"
"""Sorts after any date."""

SeriesKey = tuple[str, str]
CageKey = tuple[str, str, int]
Key = TypeVar("Key")


def _series_of(record: Record) -> SeriesKey:
    return record.data["site"], record.data["series"]


def _cage_of(record: Record) -> CageKey:
    return *_series_of(record), record.data["cage"]


def _versions(check: Record) -> list[str]:
    return [check.id, check.supersedes] if check.supersedes else [check.id]


class _RecordIndex(Generic[Key]):
    """Records under keys. No key is left with none."""

    def __init__(self) -> None:
        self.held: dict[Key, dict[str, Record]] = {}

    def put(self, key: Key, record: Record, present: bool) -> None:
        shelf = self.held.setdefault(key, {})
        if present:
            shelf[record.id] = record
        else:
            del shelf[record.id]
            if not shelf:
                del self.held[key]

    def __getitem__(self, key: Key) -> list[Record]:
        """By date, then id."""
        return sorted(self.held.get(key, {}).values(), key=lambda one: (one.observed_on, one.id))


class CageTally(Tally):
    def __init__(self, study: Study) -> None:
        self._settings = study.settings
        self._sites = {row["site"] for row in study.register}
        self._placings: _RecordIndex[SeriesKey] = _RecordIndex()
        self._checks: _RecordIndex[SeriesKey] = _RecordIndex()
        self._checks_by_version: _RecordIndex[str] = _RecordIndex()
        self._results: _RecordIndex[CageKey] = _RecordIndex()
        self._results_by_check: _RecordIndex[str] = _RecordIndex()
        self._files: _RecordIndex[str] = _RecordIndex()
        self._file_flags: dict[str, list[Flag]] = {}
        """By record id: syncs wait while flags are listed, and a file is slow even to hash."""
        self._advice: dict[SeriesKey, Json] = {}
        self._by_due_day: list[tuple[str, SeriesKey]] = []
        self._running = 0
        self._unsettled: set[SeriesKey] = set()

    def add(self, record: Record) -> None:
        self._put(record, True)

    def remove(self, record: Record) -> None:
        self._put(record, False)

    def decide(self) -> Json:
        for key in self._unsettled:
            self._advise(key)
        self._unsettled.clear()
        advice, running = self._advice, self._running
        listed = [key for _, key in self._by_due_day[:MAX_LISTED]]
        listed.sort(key=lambda key: (key[0], advice[key]["placed_on"], key[1]))
        return {
            "status": "stop" if advice and not running else "continue",
            "running": running,
            "stopped": len(advice) - running,
            "series": [dict(advice[key]) for key in listed],
        }

    def cages(self) -> list[Cage]:
        """One for each check, by site, series and date."""
        cages = []
        for key in self._checks.held:
            placing = self._placing(key)
            placed_on = placing.observed_on if placing else None
            for cage, of_cage in self._checks_by_cage(key).items():
                for at, check in enumerate(of_cage):
                    fates = self._fates(check, of_cage)
                    cages.append(Cage(*key, str(cage), placed_on, check.observed_on, fates, at > 0))
        return sorted(cages, key=lambda c: (c.site, c.placed_on or "", c.series, c.checked_on))

    def files(self) -> list[Record]:
        return [file for site in sorted(self._files.held) for file in self._files[site]]

    def flags(self) -> Iterator[Flag]:
        placings = [self._placings[key] for key in sorted(self._placings.held)]
        yield from checks.placing_flags(placings, self._sites)
        for key in sorted(self._checks.held):
            for of_cage in self._checks_by_cage(key).values():
                yield from checks.check_flags(of_cage, self._placing(key))
                results = self._results_of(of_cage)
                yield from checks.result_flags(results, of_cage[0])
                yield from flag_each(filter(self._is_adrift, results), "incubator_adrift", "cage")
        for cage in sorted(self._results.held):
            if cage[2] not in self._checks_by_cage(cage[:2]):
                lone = [result for result in self._results[cage] if self._home(result) == cage]
                yield from flag_each(lone, "incubator_check_unknown", "cage")
        for file in self.files():
            if file.id not in self._file_flags:
                self._file_flags[file.id] = list(checks.file_flags(file, self._sites))
            yield from self._file_flags[file.id]

    def _advise(self, key: SeriesKey) -> None:
        if old := self._advice.pop(key, None):
            self._running -= old["status"] == "continue"
            del self._by_due_day[bisect_left(self._by_due_day, (old["next_on"] or _NEVER, key))]
        if placing := self._placing(key):
            lifted = {
                cage: Lifted(of_cage[0].observed_on, self._fates(of_cage[0], of_cage))
                for cage, of_cage in self._checks_by_cage(key).items()
            }
            new = self._advice[key] = advise(self._settings, placing, lifted)
            self._running += new["status"] == "continue"
            insort(self._by_due_day, (new["next_on"] or _NEVER, key))

    def _put(self, record: Record, present: bool) -> None:
        if record.kind == SERIES:
            self._placings.put(_series_of(record), record, present)
        elif record.kind == CHECK:
            self._checks.put(_series_of(record), record, present)
            for version in _versions(record):
                self._checks_by_version.put(version, record, present)
                self._unsettled.update(map(_series_of, self._results_by_check[version]))
                self._unsettled.update(map(_series_of, self._checks_by_version[version]))
        elif record.kind == INCUBATOR:
            self._results.put(_cage_of(record), record, present)
            if check_id := record.data.get("check_id"):
                self._results_by_check.put(check_id, record, present)
            self._unsettled.add(self._home(record)[:2])
        else:
            self._files.put(record.data["site"], record, present)
            return
        self._unsettled.add(_series_of(record))

    def _placing(self, key: SeriesKey) -> Record | None:
        return checks.first_placing(self._placings[key]) if key in self._placings.held else None

    def _checks_by_cage(self, key: SeriesKey) -> dict[int, list[Record]]:
        """The first check of each cage is the one that counts."""
        by_cage: dict[int, list[Record]] = {}
        for check in self._checks[key]:
            by_cage.setdefault(check.data["cage"], []).append(check)
        return by_cage

    def _home(self, result: Record) -> CageKey:
        """The cage of the check that an incubator result names, or else the cage that it names."""
        named = self._checks_by_version[result.data.get("check_id") or ""]
        return _cage_of(named[0] if named else result)

    def _is_adrift(self, result: Record) -> bool:
        """A record names only the version that it replaces, so a second correction cuts the tie."""
        check_id = result.data.get("check_id")
        return bool(check_id) and check_id not in self._checks_by_version.held

    def _results_of(self, of_cage: list[Record]) -> list[Record]:
        """Those of the cage that these are the checks of. The last is the one that counts."""
        cage = _cage_of(of_cage[0])
        near = {result.id: result for result in self._results[cage]}
        for check in of_cage:
            for version in _versions(check):
                near |= self._results_by_check.held.get(version, {})
        own = (result for result in near.values() if self._home(result) == cage)
        return sorted(own, key=lambda result: (result.observed_on, result.id))

    def _fates(self, check: Record, of_cage: list[Record]) -> Fates:
        results = self._results_of(of_cage)
        return fates_of(check.data, results[-1].data if results else None)
