"""What the parts of a cage study's results share."""

from collections.abc import Sequence

from ...reporting.document import Table
from ...reporting.language import Translator

SHORT_TABLE = 12


def table(name: str, columns: Sequence[str], rows: list[list[str]], t: Translator) -> Table:
    titles = [t(f"cages.column.{column}") for column in columns]
    return Table(t(f"cages.table.{name}"), titles, rows, folded=len(rows) > 2 * SHORT_TABLE)
