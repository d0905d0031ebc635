"""The options that settle what is ambiguous in a logger's export."""

from typing import Any

import click

from .option_groups import option_group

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
)


def _gather(given: dict[str, Any]) -> object:
    from fieldtally_core.files.loggers import LoggerOptions

    return LoggerOptions(*map(given.pop, ("channel", "date_order", "unit", "sheet")))


logger_options = option_group("logger_options", _OPTIONS, _gather)
"""Gives the command one argument, `logger_options`, for `read_logger`."""
