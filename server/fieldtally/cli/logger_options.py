"""The options that settle what is ambiguous in a logger's export."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from .option_groups import option_group
from .table_options import read_file
from .unread import note_unread

if TYPE_CHECKING:
    from fieldtally_core.files.loggers import LoggerOptions, Readings

_OPTIONS = (
    click.option(
        "--channel", help="The logger channel to read: its number, name or serial number."
    ),
    click.option(
        "--date-order",
        type=click.Choice(["day-first", "month-first", "year-first"]),
        help="How to read 01/06/26.",
    ),
    click.option(
        "--unit",
        type=click.Choice(["C", "F"], case_sensitive=False),
        metavar="[C|F]",
        help="Of the temperatures, where the file does not say.",
    ),
    click.option("--sheet", help="The sheet of a workbook to read."),
    click.option(
        "--where",
        multiple=True,
        metavar="HEADER=VALUE",
        help="Read only these rows, such as site=North or NOM_USUEL=BREST.",
    ),
)


def _gather(given: dict[str, Any]) -> object:
    from fieldtally_core.files.loggers import LoggerOptions
    from fieldtally_core.files.where import parse_where

    where = parse_where(given.pop("where"))
    channel, order, unit, sheet = map(given.pop, ("channel", "date_order", "unit", "sheet"))
    return LoggerOptions(channel, order, unit, sheet, where)


def read_logger_file(path: Path, options: "LoggerOptions", name: str = "") -> "Readings":
    """The command then lists the columns that were not read."""
    from fieldtally_core.files.loggers import read_logger

    readings = read_logger(read_file(path), name, options)
    note_unread(readings.unread)
    return readings


logger_options = option_group("logger_options", _OPTIONS, _gather)
"""Gives the command one argument, `logger_options`, for `read_logger`."""
