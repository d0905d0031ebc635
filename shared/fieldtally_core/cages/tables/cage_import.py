"""A table of cages as records, joined to the series and checks that the study has."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import count, groupby

from ...files.tables import Column, Row, Table
from ...protocol import Study, TableFormat
from ...records.names import name_key
from ...records.past import Held, PastRecord, has_time_of_import
from ...records.problems import Json, Problem, examples
from ...records.record import Record
from ..checks import first_placing
from ..records.counts import OUTCOMES
from ..records.kinds import CHECK, HEADERS, INCUBATOR, SERIES
from ..settings import MAX_CAGES
from .cage_table import COLUMNS, by_date, counts_in, outcome_in, site_among, sound_rows

_SIZE = Column("cages", "whole", HEADERS["cages"], required=False)
_NUMBER = re.compile(r"0*([0-9]{1,8})([.,]0+)?")


def cages_placed(placing: Record) -> int | None:
    """None where nobody said. Earlier releases took a table's rows for the whole series."""
    guessed = PastRecord(0, SERIES, placing.observed_on, placing.data).id == placing.id
    return None if placing.data.get("cages_unknown", guessed) else placing.data["cages"]


class _Series:
    """Every version of one series' records in the study. A new series has none."""

    def __init__(self, site: str, name: str) -> None:
        self.site, self.name = site, name
        self.records: dict[str, list[Record]] = {SERIES: [], CHECK: [], INCUBATOR: []}

    def placing(self, held: Held) -> Record | None:
        """The one that counts, or else one that is withdrawn or awaits approval."""
        versions = self.records[SERIES]
        replaced = {one.supersedes for one in versions}
        latest = [one for one in versions if one.id in held.counting] or [
            one for one in versions if one.id not in replaced
        ]
        return first_placing(latest or versions) if versions else None

    def check_of(self, row: Row, taken: set[int]) -> Record | None:
        """The row's own. Two cages lifted on one day may hold the same, so names come first."""
        name = _key(row["cage"])
        alike = [
            check
            for check in self.records[CHECK]
            if check.observed_on == row["checked_on"]
            and all(check.data.get(field) == n for field, n in counts_in(row).items())
        ]
        named = [one for one in alike if name and name in (_name(one), str(one.data["cage"]))]
        others = [
            one
            for one in alike
            if one.data["cage"] not in taken and not (name.isdecimal() and _name(one).isdecimal())
        ]
        return next(iter(named or others), None)

    def cages_of(self, rows: Sequence[Row], size: int) -> dict[int, Record | int]:
        """By row, the check that the study has, or the number of the cage that a new one is of."""
        found: dict[int, Record | int] = {}
        taken: set[int] = set()
        checks = self.records[CHECK]
        numbers = {_name(check): check.data["cage"] for check in checks if _name(check)}
        for row in rows:
            if check := self.check_of(row, taken):
                found[row.number] = check
                taken.add(check.data["cage"])
        used = {check.data["cage"] for check in checks}
        new = [row for row in rows if row.number not in found]
        # A team is told a cage by its number, so those that fit the series are kept.
        for name in (_key(row["cage"]) for row in new):
            number = int(name) if _NUMBER.fullmatch(name) else 0
            if 0 < number <= size and name not in numbers and number not in used:
                numbers[name] = number
                used.add(number)
        free = (number for number in count(1) if number not in used)
        for row in new:
            name = _key(row["cage"])
            # It may be an edited row: as a second check it is flagged, and uses up no cage.
            edited = (
                check.data["cage"]
                for check in checks
                if check.observed_on == row["checked_on"]
                and check.data["cage"] not in taken
                and not (name and _name(check))
            )
            found[row.number] = number = numbers.get(name) or next(edited, None) or next(free)
            numbers |= {name: number} if name else {}
            taken.add(number)
        return found

    def result_of(self, row: Row, cage: Json, check_id: str) -> Iterator[PastRecord | Record]:
        if not (outcome := outcome_in(row)):
            return
        results = [
            one
            for one in self.records[INCUBATOR]
            if one.data["cage"] == cage["cage"] or one.data.get("check_id") == check_id
        ]
        same = (r for r in results if all(r.data.get(n) == outcome.get(n) for n in OUTCOMES))
        # The table gives it no day, and of two on one day the fuller counts.
        day = max([row["checked_on"], *(one.observed_on for one in results)])
        data = cage | outcome | {"check_id": check_id}
        yield next(same, None) or PastRecord(row.number, INCUBATOR, day, data)


def _key(cage: str | None) -> str:
    """`03` and `3.0` are cage 3."""
    key = name_key(cage or "")
    return number[1] if (number := _NUMBER.fullmatch(key)) else key


def _name(check: Record) -> str:
    """What a table calls its cage, which an import keeps as the note."""
    return _key(check.note) if has_time_of_import(check) else str(check.data["cage"])


def _series_by_day(held: Held) -> dict[tuple[str, str], list[_Series]]:
    """By site and day of placing, as any version has them."""
    every: dict[tuple[str, str], _Series] = {}
    for _, record in sorted(held.versions.items()):
        if record.kind in (SERIES, CHECK, INCUBATOR):
            site, name = record.data["site"], record.data["series"]
            series = every.setdefault((name_key(site), name_key(name)), _Series(site, name))
            series.records[record.kind].append(record)
    by_day = defaultdict(list)
    for (site, _), series in sorted(every.items()):
        for day in {placing.observed_on for placing in series.records[SERIES]}:
            by_day[site, day].append(series)
    return by_day


def _meant(rows: Sequence[Row], placed: Sequence[_Series], held: Held) -> list[_Series]:
    """Of the series placed at the rows' site on their day, those that they may be of."""
    name, day = rows[0]["series"], rows[0]["placed_on"]
    names = {name_key(name), name_key(f"{day} {name}")} if name else set()
    counting = [one for one in placed if any(r.id in held.counting for r in one.records[SERIES])]
    found = (
        [one for one in placed if name_key(one.name) in names]
        or [one for one in placed if any(one.check_of(row, set()) for row in rows)]
        or [one for one in placed if not name or one.name == day]
    )
    return [one for one in found if one in counting] or found


def _joined(study: Study, table: Table, held: Held) -> dict[_Series, list[Row]]:
    """A new series is named by its day of placing, with the table's name if it shares that day."""
    register, by_day = [row["site"] for row in study.register], _series_by_day(held)
    joined: dict[_Series, list[Row]] = defaultdict(list)
    ordered = sorted(sound_rows(table), key=lambda r: (r["site"], r["placed_on"], by_date(r)))
    for (typed, day), of_day in groupby(ordered, lambda row: (row["site"], row["placed_on"])):
        site = site_among(typed, register) or typed
        placed, by_name = by_day.get((name_key(site), day), []), defaultdict(list)
        for row in of_day:
            by_name[name_key(row["series"] or "")].append(row)
        for rows in by_name.values():
            meant = _meant(rows, placed, held)
            if len(meant) > 1:
                names = examples([one.name for one in meant])
                table.refuse(rows[0], [Problem("series_unclear", "series", {"names": names})])
                continue
            alone = not placed and len(by_name) == 1
            name = day if alone else f"{day} {rows[0]['series'] or ''}".strip()
            joined[meant[0] if meant else _Series(site, name)] += rows
    return joined


def _past_records(study: Study, table: Table, held: Held) -> Iterator[PastRecord | Record]:
    unsized = []
    for series, rows in _joined(study, table, held).items():
        placing = series.placing(held)
        known = cages_placed(placing) if placing else None
        size = known or next((row["cages"] for row in rows if row["cages"] is not None), None)
        if refusal := _wrong_size(rows, size, series):
            table.refuse(*refusal)
            continue
        cages = series.cages_of(rows, size or study.settings["cages_per_series"])
        last = max((cage for cage in cages.values() if isinstance(cage, int)), default=0)
        if size and last > size:
            table.refuse(rows[-1], [Problem("cages_too_few", "", {"cages": size})])
            continue
        # One more than are lifted, so that release 1's app, too, says to go on.
        sized = {"cages": size or min(last + 1, MAX_CAGES), "cages_unknown": not size}
        names = {"site": series.site, "series": series.name}
        if not placing:
            data = names | sized | {"nymphs_per_cage": max(row["placed"] for row in rows)}
            yield PastRecord(rows[0].number, SERIES, rows[0]["placed_on"], data)
        elif not known and (size or (last and "cages_unknown" not in placing.data)):
            data, day = placing.data | sized, placing.observed_on
            yield PastRecord(rows[0].number, SERIES, day, data, supersedes=placing.id)
        else:
            yield placing
        for row in rows:
            yield from _of_row(row, cages[row.number], series)
        unsized += [] if size else [f"{series.site} {series.name}"]
    if unsized:
        params = {"count": len(unsized), "series": examples(unsized)}
        table.notes.append(Problem("cages_unknown", params=params))


def _wrong_size(
    rows: Sequence[Row], size: int | None, series: _Series
) -> tuple[Row, list[Problem]] | None:
    """A table written before the study corrected its series is not wrong."""
    allowed = {None, size, *(one.data["cages"] for one in series.records[SERIES])}
    for row in rows:
        if row["cages"] is not None and row["cages"] < 1:
            return row, [Problem("too_small", "cages", {"minimum": 1})]
        if row["cages"] not in allowed:
            return row, [Problem("cages_differ", "cages", {"cages": size})]
    return None


def _of_row(row: Row, found: Record | int, series: _Series) -> Iterator[PastRecord | Record]:
    number = found if isinstance(found, int) else found.data["cage"]
    cage = {"site": series.site, "series": series.name, "cage": number}
    new = PastRecord(row.number, CHECK, row["checked_on"], cage | counts_in(row), row["cage"] or "")
    check = new if isinstance(found, int) else found
    yield check
    yield from series.result_of(row, cage, check.id)


CAGE_TABLE = TableFormat((*COLUMNS, _SIZE), _past_records)
