"""The options that settle what is ambiguous in a logger's export."""

import functools
from collections.abc import Callable
from typing import Any

import click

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


def logger_options(command: Callable[..., None]) -> Callable[..., None]:
    """Gives the command one argument, `logger_options`, for `read_logger`."""

    @functools.wraps(command)
    def with_options(*arguments: Any, **given: Any) -> None:
        from fieldtally_core.files.loggers import LoggerOptions

        options = LoggerOptions(*map(given.pop, ("channel", "date_order", "unit", "sheet")))
        command(*arguments, logger_options=options, **given)

    decorated: Callable[..., None] = with_options
    for option in reversed(_OPTIONS):
        decorated = option(decorated)
    return decorated
