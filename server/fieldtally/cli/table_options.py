"""The options that settle what is ambiguous in a table, for every command that reads one."""

import functools
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from fieldtally_core.files.limits import MAX_BYTES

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
)


def read_file(path: Path) -> bytes:
    """Enough of the file for a reader to take it or to refuse it as too large."""
    with path.open("rb") as file:
        return file.read(MAX_BYTES + 1)


def table_options(command: Callable[..., None]) -> Callable[..., None]:
    """Gives the command one argument, `table_options`, for `read_table`."""

    @functools.wraps(command)
    def with_options(*arguments: Any, **given: Any) -> None:
        from fieldtally_core.files.columns import Options

        names = ("named_columns", "date_order", "decimal", "encoding", "sheet")
        options = Options.from_words(*(given.pop(name) for name in names))
        command(*arguments, table_options=options, **given)

    decorated: Callable[..., None] = with_options
    for option in reversed(_OPTIONS):
        decorated = option(decorated)
    return decorated
