import math
from pathlib import Path
from typing import TYPE_CHECKING

import click

from ..logger_options import logger_options, read_logger_file
from ..output import INPUT_FILE, Output, with_output

if TYPE_CHECKING:
    from fieldtally_core.files.loggers import LoggerOptions


def _a_number(context: click.Context, option: click.Parameter, value: float) -> float:
    if math.isnan(value):
        raise click.BadParameter("It must be a number.")
    return value


@click.command("logger")
@click.argument("file", type=INPUT_FILE)
@click.option(
    "--base",
    type=click.FloatRange(-50, 100),
    callback=_a_number,
    default=10.0,
    show_default=True,
    help="Degree-days are counted above this temperature, in °C.",
)
@logger_options
@with_output
def command(file: Path, base: float, logger_options: "LoggerOptions", output: Output) -> None:
    """Read a temperature logger's export: its period, mean, gaps and degree-days.

    FILE is a text or xlsx export from Tinytag, HOBO, iButton, Lascar, TOMST or Campbell; hourly or
    daily weather from Météo-France, NASA POWER or Open-Meteo; or a table of date, time and
    temperature in English or French.
    """
    from fieldtally_core.files.loggers.present import logger_document, summarise

    t = output.t
    readings = read_logger_file(file, logger_options)
    output.show(
        summarise(readings, base, t),
        lambda: logger_document(readings, base, t),
        t("logger.title"),
        [(t("report.file"), file.name), (t("logger.base"), t("logger.celsius", value=base))],
    )
