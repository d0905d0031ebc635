from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

import click

from ..logger_options import logger_options, read_logger_file
from ..output import INPUT_FILE, Output, with_output
from ..table_options import read_file

if TYPE_CHECKING:
    from fieldtally_core.files.loggers import LoggerOptions


@click.command("moult")
@click.argument("files", type=INPUT_FILE, nargs=-1, required=True)
@click.option(
    "--placed-on",
    type=click.DateTime(["%Y-%m-%d"]),
    metavar="YYYY-MM-DD",
    required=True,
    help="The day that the nymphs drop off, or are placed.",
)
@click.option(
    "--fit",
    type=INPUT_FILE,
    help="What `analyse cages --json` printed, or a study's results as JSON. "
    "Without it, the dates are a scenario from Guinat's (2012) estimates.",
)
@click.option("--site", help="The fit's name for this site, if its cages were fitted.")
@logger_options
@with_output
def command(
    files: tuple[Path, ...],
    placed_on: datetime,
    fit: Path | None,
    site: str | None,
    logger_options: "LoggerOptions",
    output: Output,
) -> None:
    """Predict the dates of 10%, 50% and 90% moult at any site.

    FILES hold its temperatures: any that `analyse logger` reads. Earlier years give intervals for
    dates that the readings do not reach.
    """
    from fieldtally_core.cages.models.prediction import posterior_in, predict
    from fieldtally_core.cages.present.forecasts import prediction_document
    from fieldtally_core.cages.records.logger_files import LoggerFile

    t, options = output.t, replace(logger_options, site=site)
    posterior = posterior_in(read_file(fit), fit.name) if fit else None
    read = [LoggerFile(site or "", f.name, read_logger_file(f, options, f.name)) for f in files]
    found = predict(read, placed_on.date().isoformat(), posterior, site)
    named = ", ".join(file.name for file in (*files, fit) if file)
    output.show(
        found,
        lambda: prediction_document(found, t),
        t("cages.predict.title"),
        [(t("report.file"), named)],
    )
