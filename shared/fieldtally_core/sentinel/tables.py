"""Monthly counts kept in a table: one row a visit, with blank counts where none was made."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, fields

from ..files.tables import Column, Options, read_table
from ..herds.records.kinds import herd_key
from ..herds.tables.count_rows import (
    COUNT_COLUMNS,
    RECORD_COLUMNS,
    counted_rows,
    lists_records,
    setting_columns,
    stated_settings,
)
from ..herds.tables.written import COUNT_TABLE, count_rows
from ..protocol import AnalysisTable, Study, TableRow
from ..records.problems import InputError, Json
from ..records.record import Record
from .models.sensitivity import Count
from .rule import SentinelTally
from .settings import Season

_SEASON_COLUMNS = setting_columns("season", [field.name for field in fields(Season)])
_COLUMNS = (
    *COUNT_COLUMNS,
    Column("date", "date", ["observed_on", "day", "jour", "date de visite", "date du comptage"]),
    Column("unused_because", "text", required=False),
    *RECORD_COLUMNS,
    *_SEASON_COLUMNS,
)


def read_counts(content: bytes, name: str, options: Options) -> tuple[list[Count], Json]:
    """With the settings that the file states. Raises `InputError`, naming the rows at fault."""
    table = read_table(content, _COLUMNS, name, options)
    own = lists_records(table)
    if own and _SEASON_COLUMNS[0].name not in table.headers:
        raise InputError("sentinel_table_not_counts", name)
    # A study's own table is in time order, so two counts of one day need not agree.
    rows = counted_rows(table, same=["id" if own else "date"])
    table.checked()
    counts = [
        Count(row["date"], herd_key(row["herd"]), row["animals_infested"] > 0)
        for row in rows
        if row["unused_because"] != "not_registered"
    ]
    return counts, stated_settings(table, _SEASON_COLUMNS)


def _counts(study: Study, records: Sequence[Record]) -> Iterator[TableRow]:
    stated = {f"season_{key}": value for key, value in asdict(Season.of(study.settings)).items()}
    for row in count_rows(study, SentinelTally.of(study, records).counts()):
        yield row._replace(values=row.values | stated)


_TABLE = [*(name for name in COUNT_TABLE if name != "draw"), *(c.name for c in _SEASON_COLUMNS)]
TABLES = {"counts.csv": AnalysisTable(_TABLE, _counts)}
