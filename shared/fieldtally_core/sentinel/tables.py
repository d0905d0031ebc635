"""Monthly counts kept in a table: one row a visit, with blank counts where none was made."""

from ..files.tables import Column, Options, read_table
from ..herds.records.kinds import herd_key
from ..herds.tables.count_rows import COUNT_COLUMNS, counted_rows
from .models.sensitivity import Count

_DATE = Column("date", "date", ["observed_on", "day", "jour", "date de visite", "date du comptage"])


def read_counts(content: bytes, name: str, options: Options) -> list[Count]:
    """Raises `InputError`, naming the rows at fault."""
    table = read_table(content, [*COUNT_COLUMNS, _DATE], name, options)
    rows = counted_rows(table, same=["date"])
    table.checked()
    return [Count(row["date"], herd_key(row["herd"]), row["animals_infested"] > 0) for row in rows]
