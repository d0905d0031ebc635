"""The tables that a herd survey gives for analysis."""

from collections.abc import Iterable, Iterator, Sequence

from ...files.tables import Column
from ...protocol import AnalysisTable, Study, TableRow
from ...records.problems import Json
from ...records.record import Record
from ..records.kinds import herd_key
from ..records.register import place_of
from ..records.zone import zone_of
from ..rule.survey_findings import first_infested
from ..rule.tally import CountUse, HerdTally
from ..settings import PLAN_SETTINGS
from .count_rows import COUNT_FIELDS, setting_columns

PLAN_COLUMNS: Sequence[Column] = setting_columns("plan", PLAN_SETTINGS)
MISSING_DRAWS = "missing_draws"
_FARM = ("name", "phone", "address", "latitude", "longitude")
COUNT_TABLE = (
    "id", "herd", "village", "draw", "observed_on", "recorded_at", *COUNT_FIELDS, "herd_size",
    "used", "unused_because",
)  # fmt: skip


def count_rows(study: Study, uses: Sequence[CountUse]) -> Iterator[TableRow]:
    """With all that the register says of each herd, for the table to choose from."""
    farms = zone_of(study).look_up(herd_key(use.record.data["herd"]) for use in uses)
    for count, position, unused in uses:
        farm = farms.get(herd_key(count.data["herd"]))
        longitude, latitude = place_of({**(farm or {}), "location": count.location}) or (None, None)
        values: Json = {
            **count.data,
            **(farm or {}),
            "latitude": latitude,
            "longitude": longitude,
            "id": count.id,
            "draw": position,
            "observed_on": count.observed_on,
            "recorded_at": count.recorded_at,
            "used": unused is None,
            "unused_because": unused if farm else "not_registered",
        }
        yield TableRow(values, count)


def _counts(study: Study, records: Sequence[Record]) -> Iterable[TableRow]:
    return count_rows(study, HerdTally.of(study, records).counts())


def _infested(study: Study, records: Sequence[Record]) -> Iterable[TableRow]:
    return count_rows(study, first_infested(HerdTally.of(study, records).counts()))


def _draws(study: Study, records: Sequence[Record]) -> Iterator[TableRow]:
    """Each row states the plan, so that the file alone gives the study's decision."""
    tally = HerdTally.of(study, records)
    plan = {f"plan_{name}": getattr(tally.plan, name) for name in PLAN_SETTINGS}
    plan[MISSING_DRAWS] = tally.plan.max_herds - len(tally.draws())
    for position, draw in enumerate(tally.draws(), 1):
        values = {"position": position, "herd": draw.herd, "village": draw.village, **plan}
        if count := tally.first_count(draw.key):
            values |= {name: count.data[name] for name in COUNT_FIELDS}
        yield TableRow(values)


_DRAW_TABLE = (
    "position", "herd", "village", *COUNT_FIELDS, *(one.name for one in PLAN_COLUMNS),
    MISSING_DRAWS,
)  # fmt: skip
TABLES = {
    "draws.csv": AnalysisTable(_DRAW_TABLE, _draws, filtered=False),
    "counts.csv": AnalysisTable(COUNT_TABLE, _counts),
    "infested.csv": AnalysisTable((*COUNT_TABLE, *_FARM), _infested),
}
