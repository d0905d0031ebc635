"""Cages kept in a table, one a row, as in the thesis's annex 2: to analyse, or to import."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from ..files.spelling import folded
from ..files.tables import Column, Options, Row, Table, read_table
from ..protocol import Study, TableFormat
from ..records.days import days_between
from ..records.fields import load
from ..records.past import PastRecord
from ..records.problems import InputError, Json, Problem
from .checks import excess_in
from .models.analysis import Series, analyse
from .records.counts import STAGES, Cage, fates_of, found_in
from .records.kinds import CHECK, HEADERS, INCUBATOR, SERIES, CountsSchema, OutcomeSchema
from .records.logger_files import LoggerFile, temperatures_by_site
from .settings import SETTINGS_SCHEMA

_COUNTS = ("placed", *STAGES)
_OUTCOMES = ("incubator_moulted", "incubator_dead", "incubator_dead_immobile")
_COLUMNS = (
    Column("site", "id", HEADERS["site"]),
    Column("cage", "id", HEADERS["cage"], required=False),
    Column("placed_on", "date", ["t1", "date d'origine", "date de dépôt", "dépôt"]),
    Column("checked_on", "date", ["t2", "date de point", "date de relevé", "relevé"]),
    Column("days", "whole", ["temps", "temps (j)", "temps de suivi", "jours"], required=False),
    *(Column(name, "whole", HEADERS[name]) for name in _COUNTS),
    Column("missing", "whole", ["tiques disparues", "disparues"], required=False),
    Column("incubator_moulted", "whole", HEADERS["incubator_moulted"], required=False),
    # Under a spanning "Étuve", the thesis's last header repeats an earlier one.
    Column("incubator_dead", "whole", [*HEADERS["incubator_dead"], "nymphes mortes"], False),
    Column("incubator_dead_immobile", "whole", HEADERS["incubator_dead_immobile"], False),
)
_COUNTS_SCHEMA, _OUTCOME_SCHEMA = CountsSchema(), OutcomeSchema()
_SITE_WORD = re.compile(r"^site[\s_-]+(?=\S)", re.IGNORECASE)


def _site_among(name: str, sites: Iterable[str]) -> str | None:
    """The one that `name` means: `Site_T` is `T`."""
    alike = [site for site in sites if _site_key(site) == _site_key(name)]
    return name if name in alike else alike[0] if len(alike) == 1 else None


def _site_key(name: str) -> str:
    return folded(_SITE_WORD.sub("", name)) or name


def analyse_table(
    content: bytes, name: str, options: Options, files: Sequence[LoggerFile], seed: int
) -> Json:
    """Raises `InputError`, naming the rows at fault."""
    settings = load(SETTINGS_SCHEMA, {"seed": seed})
    cages = _read_cages(content, name, options)
    sites = sorted({cage.site for cage in cages})
    placed = []
    for file in files:
        site = _site_among(file.site, sites)
        if site is None:
            raise InputError("cage_logger_site", file.name, site=file.site, sites=", ".join(sites))
        placed.append(file._replace(site=site))
    series = sorted({Series(cage.site, cage.series, cage.series, None) for cage in cages})
    found = analyse(settings, cages, series, temperatures_by_site(placed), {})
    return {**found, "files": [file.to_json() for file in placed]}


def _read_cages(content: bytes, name: str, options: Options) -> list[Cage]:
    """In the file's order. A series is named by its day of placing."""
    table = read_table(content, _COLUMNS, name, options)
    rows = _sound_rows(table)
    table.checked()
    numbers = {row.number: cage for series in _by_series(rows) for row, cage in series}
    firsts: dict[tuple[str, str, int], Row] = {}
    for row in sorted(rows, key=_by_date):
        firsts.setdefault((row["site"], row["placed_on"], numbers[row.number]), row)
    counted = {row.number for row in firsts.values()}
    return [
        Cage(
            site=row["site"],
            series=row["placed_on"],
            cage=row["cage"] or str(numbers[row.number]),
            placed_on=row["placed_on"],
            checked_on=row["checked_on"],
            fates=fates_of(row.values, _outcome(row)),
            repeated=row.number not in counted,
        )
        for row in rows
    ]


def _past_records(study: Study, table: Table) -> Iterator[PastRecord]:
    """A series is named by its day of placing, and the table's name for a cage becomes a note."""
    register = [row["site"] for row in study.register]
    for numbered in _by_series(_sound_rows(table)):
        first = numbered[0][0]
        site = _site_among(first["site"], register) or first["site"]
        series = {"site": site, "series": first["placed_on"]}
        size = {
            "cages": max(cage for _, cage in numbered),
            "nymphs_per_cage": max(row["placed"] for row, _ in numbered),
        }
        yield PastRecord(first.number, SERIES, first["placed_on"], series | size)
        for row, number in numbered:
            cage, day = series | {"cage": number}, row["checked_on"]
            counts = {name: row[name] for name in _COUNTS}
            check = PastRecord(row.number, CHECK, day, cage | counts, row["cage"] or "")
            yield check
            if outcome := _outcome(row):
                yield PastRecord(
                    row.number, INCUBATOR, day, cage | outcome | {"check_id": check.id}
                )


CAGE_TABLE = TableFormat(_COLUMNS, _past_records)


def _by_date(row: Row) -> tuple[str, ...]:
    """Owes nothing to the order of the rows."""
    return row["checked_on"], row["cage"] or "", *(str(row[n]) for n in (*_COUNTS, *_OUTCOMES))


def _by_series(rows: Sequence[Row]) -> Iterator[list[tuple[Row, int]]]:
    """Each series' rows by date, with their cages numbered in that order."""
    ordered = sorted(rows, key=lambda row: (row["site"], row["placed_on"], _by_date(row)))
    for _, series in groupby(ordered, lambda row: (row["site"], row["placed_on"])):
        numbers: dict[str | int, int] = {}
        yield [
            (row, numbers.setdefault(row["cage"] or row.number, len(numbers) + 1)) for row in series
        ]


def _outcome(row: Row) -> Json | None:
    given = {name: row[name] for name in _OUTCOMES if row[name] is not None}
    return {"incubator_moulted": 0, "incubator_dead": 0, **given} if given else None


def _sound_rows(table: Table) -> list[Row]:
    """Refuses the others."""
    sound = []
    for row in table.rows:
        if problems := list(_faults(row)):
            table.refuse(row, problems)
        else:
            sound.append(row)
    return sound


def _faults(row: Row) -> Iterator[Problem]:
    outcome = _outcome(row)
    try:
        load(_COUNTS_SCHEMA, {name: row[name] for name in _COUNTS})
        if outcome:
            load(_OUTCOME_SCHEMA, outcome)
    except InputError as error:
        yield from error.problems
        return
    days = days_between(row["placed_on"], row["checked_on"])
    missing = row["placed"] - found_in(row.values)
    if days <= 0:
        yield Problem("checked_before_placing", "checked_on", {"day": row["placed_on"]})
    elif row["days"] not in (None, days):
        yield Problem("cage_days_differ", "days", {"days": days})
    if row["missing"] not in (None, missing):
        yield Problem("cage_missing_differs", "missing", {"missing": missing})
    if outcome and (excess := excess_in(outcome, row.values)):
        yield excess
