"""The options that settle what is ambiguous in a table, for every command that reads one."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from fieldtally_core.files.limits import MAX_BYTES

from .option_groups import option_group
from .unread import note_unread

_OPTIONS = (
    click.option(
        "--column",
        "named_columns",
        multiple=True,
        metavar="NAME=HEADER",
        help="The header, or position, of a column that is not recognised.",
    ),
    click.option(
        "--date-order",
        type=click.Choice(["day-first", "month-first"]),
        help="How to read 01/06/2026.",
    ),
    click.option("--decimal", type=click.Choice(["comma", "point"]), help="How to read 1,234."),
    click.option("--encoding", help="Of a text file, such as cp1250."),
    click.option("--sheet", help="The sheet of a workbook to read."),
    click.option(
        "--where",
        multiple=True,
        metavar="HEADER=VALUE",
        help="Read only these rows, such as site=North. Repeat it for more values or columns.",
    ),
)


def read_file(path: Path) -> bytes:
    """Enough of the file for a reader to take it or to refuse it as too large."""
    with path.open("rb") as file:
        return file.read(MAX_BYTES + 1)


def _gather(given: dict[str, Any]) -> object:
    from fieldtally_core.files.tables.columns import Options

    names = ("named_columns", "date_order", "decimal", "encoding", "sheet", "where")
    return replace(Options.from_words(*map(given.pop, names)), on_read=note_unread)


table_options = option_group("table_options", _OPTIONS, _gather)
"""Gives the command one argument, `table_options`, for `read_table`."""
