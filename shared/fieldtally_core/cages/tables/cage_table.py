"""Cages kept in a table, one a row, as in the thesis's annex 2."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from ...files.spelling import folded
from ...files.tables import Column, Options, Row, Table, read_table
from ...records.days import days_between
from ...records.fields import load
from ...records.names import name_key
from ...records.problems import InputError, Json, Problem
from ..checks import excess_in
from ..models.analysis import Series, analyse
from ..records.counts import OUTCOMES, STAGES, Cage, fates_of, found_in
from ..records.kinds import (
    HEADERS,
    NOTHING_FOUND,
    CountsSchema,
    OutcomeSchema,
)
from ..records.logger_files import LoggerFile, temperatures_by_site
from ..settings import SETTINGS_SCHEMA

_COUNTS = ("placed", *STAGES)
COLUMNS = (
    Column("site", "id", HEADERS["site"]),
    Column("series", "id", HEADERS["series"], required=False),
    Column("cage", "id", HEADERS["cage"], required=False),
    Column("placed_on", "date", ["t1", "date d'origine", "date de dépôt", "dépôt"]),
    Column("checked_on", "date", ["t2", "date de point", "date de relevé", "relevé"]),
    Column("days", "whole", ["temps", "temps (j)", "temps de suivi", "jours"], required=False),
    *(Column(name, "whole", HEADERS[name]) for name in _COUNTS),
    Column("missing", "whole", ["tiques disparues", "disparues"], required=False),
    Column("nothing_found", "choice", HEADERS["nothing_found"], False, choices=NOTHING_FOUND),
    Column("incubator_moulted", "whole", HEADERS["incubator_moulted"], required=False),
    # Under a spanning "Étuve", the thesis's last header repeats an earlier one.
    Column("incubator_dead", "whole", [*HEADERS["incubator_dead"], "nymphes mortes"], False),
    Column("incubator_dead_immobile", "whole", HEADERS["incubator_dead_immobile"], False),
)
_COUNTS_SCHEMA, _OUTCOME_SCHEMA = CountsSchema(), OutcomeSchema()
_SITE_WORD = re.compile(r"^site[\s_-]+(?=\S)", re.IGNORECASE)


def site_among(name: str, sites: Iterable[str]) -> str | None:
    """The one that `name` means: `Site_T` is `T`."""
    alike = [site for site in sites if _site_key(site) == _site_key(name)]
    return name if name in alike else alike[0] if len(alike) == 1 else None


def _site_key(name: str) -> str:
    return folded(_SITE_WORD.sub("", name)) or name


def _site_spellings(rows: Sequence[Row]) -> dict[str, str]:
    """For each way that a site is written, the most usual; `North` rather than `NORTH`."""
    counts = Counter(row["site"] for row in rows)
    keys = {site: name_key(_SITE_WORD.sub("", site)) for site in counts}
    usual = {keys[site]: site for site in sorted(counts, key=lambda site: (counts[site], site))}
    return {site: usual[key] for site, key in keys.items()}


def analyse_table(
    content: bytes, name: str, options: Options, files: Sequence[LoggerFile], seed: int
) -> Json:
    """Raises `InputError`, naming the rows at fault."""
    settings = load(SETTINGS_SCHEMA, {"seed": seed})
    table = read_table(content, COLUMNS, name, options)
    cages = _cages_in(table)
    sites = sorted({cage.site for cage in cages})
    placed = []
    for file in files:
        site = site_among(file.site, sites)
        if site is None:
            raise InputError("cage_logger_site", file.name, site=file.site, sites=", ".join(sites))
        placed.append(file._replace(site=site))
    series = sorted({Series(cage.site, cage.series, cage.series, None) for cage in cages})
    found = analyse(settings, cages, series, temperatures_by_site(placed), {})
    respelt = {typed: site for typed, site in _site_spellings(table.rows).items() if typed != site}
    return {**found, "files": [file.to_json() for file in placed], "respelt": respelt}


def _cages_in(table: Table) -> list[Cage]:
    """In the file's order. A series is named by its day of placing."""
    rows = sound_rows(table)
    table.checked()
    numbers = {row.number: cage for series in _by_series(rows) for row, cage in series}
    firsts: dict[tuple[str, str, int], Row] = {}
    for row in sorted(rows, key=by_date):
        firsts.setdefault((row["site"], row["placed_on"], numbers[row.number]), row)
    counted = {row.number for row in firsts.values()}
    return [
        Cage(
            site=row["site"],
            series=row["placed_on"],
            cage=row["cage"] or str(numbers[row.number]),
            placed_on=row["placed_on"],
            checked_on=row["checked_on"],
            fates=fates_of(row.values, outcome_in(row)),
            repeated=row.number not in counted,
            nothing_found=row["nothing_found"],
        )
        for row in rows
    ]


def by_date(row: Row) -> tuple[str, ...]:
    """Owes nothing to the order of the rows."""
    return row["checked_on"], row["cage"] or "", *(str(row[n]) for n in (*_COUNTS, *OUTCOMES))


def _by_series(rows: Sequence[Row]) -> Iterator[list[tuple[Row, int]]]:
    """Each series' rows by date, with their cages numbered in that order."""
    ordered = sorted(rows, key=lambda row: (row["site"], row["placed_on"], by_date(row)))
    for _, series in groupby(ordered, lambda row: (row["site"], row["placed_on"])):
        numbers: dict[object, int] = {}
        yield [(row, numbers.setdefault(_cage_key(row), len(numbers) + 1)) for row in series]


def _cage_key(row: Row) -> object:
    """Two series placed on one day may each have a cage 1."""
    return (name_key(row["series"] or ""), name_key(row["cage"])) if row["cage"] else row.number


def counts_in(row: Row) -> Json:
    why = {"nothing_found": row["nothing_found"]} if row["nothing_found"] else {}
    return {name: row[name] for name in _COUNTS} | why


def outcome_in(row: Row) -> Json | None:
    given = {name: row[name] for name in OUTCOMES if row[name] is not None}
    return {"incubator_moulted": 0, "incubator_dead": 0, **given} if given else None


def sound_rows(table: Table) -> list[Row]:
    """With one spelling for each site. Refuses the others."""
    sound, sites = [], _site_spellings(table.rows)
    for row in table.rows:
        if problems := list(_faults(row)):
            table.refuse(row, problems)
        else:
            sound.append(replace(row, values={**row.values, "site": sites[row["site"]]}))
    return sound


def _faults(row: Row) -> Iterator[Problem]:
    outcome = outcome_in(row)
    try:
        load(_COUNTS_SCHEMA, counts_in(row))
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
