"""A cage study's running state. A record unsettles only the advice of the series that it is in."""

from bisect import bisect_left, insort
from collections.abc import Iterator
from typing import Generic, NamedTuple, TypeVar

from ...protocol import Study, Tally
from ...records.flags import Flag, flag_each
from ...records.names import name_key
from ...records.problems import Json
from ...records.record import Record
from .. import checks
from ..records.counts import Cage, Fates, accounted, fates_of
from ..records.kinds import CHECK, INCUBATOR, SERIES
from ..records.logger_files import LoggerFile
from .series import advise

MAX_LISTED = 200
"""The series that a decision lists; of more, those that are due first."""
_NEVER = "~"
"""Sorts after any date."""

SeriesKey = tuple[str, str]
CageKey = tuple[str, str, int]
Key = TypeVar("Key")


class Checked(NamedTuple):
    cage: Cage
    check: Record
    result: Record | None
    """From the incubator."""
    placing: Record | None


def _series_of(record: Record) -> SeriesKey:
    return name_key(record.data["site"]), name_key(record.data["series"])


def _cage_of(record: Record) -> CageKey:
    return *_series_of(record), record.data["cage"]


def _by_series_and_date(cage: Cage) -> tuple[str, ...]:
    return cage.site, cage.placed_on or "", cage.series, cage.checked_on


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
        self._sites = {name_key(row["site"]): row["site"] for row in study.register}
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
        self._placing_days: list[str] = []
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
            # A series placed after a stop begins new work: it does not undo that stop.
            "scope": self._placing_days[-1] if advice else None,
            "running": running,
            "stopped": len(advice) - running,
            "series": [dict(advice[key]) for key in listed],
        }

    def site_named(self, name: str) -> str:
        """As the register spells it. One that is not listed is spelt as in its first file."""
        key = name_key(name)
        return self._sites.get(key) or next((file.data["site"] for file in self._files[key]), name)

    def cages(self) -> list[Cage]:
        return [one.cage for one in self.checked()]

    def checked(self) -> list[Checked]:
        """One for each check, by site, series and date."""
        found = []
        for key in sorted(self._checks.held):
            placing = self._placing(key)
            named = (placing or self._checks[key][0]).data
            site, series = self.site_named(named["site"]), named["series"]
            placed_on = placing.observed_on if placing else None
            for number, of_cage in self._checks_by_cage(key).items():
                result = self._result_of(of_cage)
                for at, check in enumerate(of_cage):
                    fates = fates_of(check.data, result.data if result else None)
                    day, why = check.observed_on, check.data.get("nothing_found")
                    cage = Cage(site, series, str(number), placed_on, day, fates, at > 0, why)
                    found.append(Checked(cage, check, result, placing))
        return sorted(found, key=lambda one: _by_series_and_date(one.cage))

    def logger_files(self) -> dict[str, LoggerFile]:
        """Read, by record id."""
        return {
            file.id: LoggerFile.carried_by(file.data)._replace(
                site=self.site_named(file.data["site"])
            )
            for file in self.files()
        }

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

    def unused(self) -> Iterator[tuple[str, str]]:
        for key in self._placings.held:
            used = self._placing(key)
            yield from ((one.id, "unused.repeat") for one in self._placings[key] if one is not used)
        adrift = {record_id for shelf in self._results.held.values() for record_id in shelf}
        for key in self._checks.held:
            for of_cage in self._checks_by_cage(key).values():
                results = self._results_of(of_cage)
                adrift -= {result.id for result in results}
                yield from ((one.id, "unused.repeat") for one in (*of_cage[1:], *results[:-1]))
        yield from ((record_id, "unused.no_check") for record_id in adrift)

    def _advise(self, key: SeriesKey) -> None:
        if old := self._advice.pop(key, None):
            self._running -= old["status"] == "continue"
            del self._by_due_day[bisect_left(self._by_due_day, (old["next_on"] or _NEVER, key))]
            del self._placing_days[bisect_left(self._placing_days, old["placed_on"])]
        if placing := self._placing(key):
            by_cage = self._checks_by_cage(key)
            lifted = {cage: of_cage[0] for cage, of_cage in by_cage.items()}
            new = advise(self._settings, placing, lifted, lambda cage: self._fates(by_cage[cage]))
            self._advice[key] = new
            self._running += new["status"] == "continue"
            insort(self._by_due_day, (new["next_on"] or _NEVER, key))
            insort(self._placing_days, new["placed_on"])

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
            self._files.put(name_key(record.data["site"]), record, present)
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
        return sorted(
            own, key=lambda result: (result.observed_on, accounted(result.data), result.id)
        )

    def _result_of(self, of_cage: list[Record]) -> Record | None:
        return next(reversed(self._results_of(of_cage)), None)

    def _fates(self, of_cage: list[Record]) -> Fates:
        result = self._result_of(of_cage)
        return fates_of(of_cage[0].data, result.data if result else None)
