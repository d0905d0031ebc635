import math
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

from fieldtally_core.reporting.document import Document

from ..output import INPUT_FILE, Output, with_output
from ..table_options import read_file, table_options

if TYPE_CHECKING:
    from fieldtally_core.files.tables import Options


def _metres(_: click.Context, __: click.Parameter, value: float | None) -> float | None:
    if value is not None and not (math.isfinite(value) and value > 0):
        raise click.BadParameter("give a number of metres above 0.")
    return value


@click.command("density")
@click.argument("file", type=INPUT_FILE)
@click.option(
    "--traps",
    type=INPUT_FILE,
    required=True,
    help="One row a trap: trap, and x and y in metres or latitude and longitude.",
)
@click.option(
    "--usage",
    type=INPUT_FILE,
    help="One row a trap and a column a night, 1 where it was set; or a row for each trap and "
    "date set. By default every trap was set every night.",
)
@click.option(
    "--buffer",
    type=float,
    callback=_metres,
    help="How far from the traps animals may live, in metres. By default four times sigma.",
)
@click.option("--spacing", type=float, callback=_metres, help="Of the mask's cells, in metres.")
@click.option("--species", help="The species to analyse.")
@click.option("--session", help="The session to analyse, or a year or a month (2009, 2009-11).")
@table_options
@with_output
def command(
    file: Path,
    traps: Path,
    usage: Path | None,
    buffer: float | None,
    spacing: float | None,
    species: str | None,
    session: str | None,
    table_options: "Options",
    output: Output,
) -> None:
    """Estimate animals per hectare in one session, by spatial capture-recapture.

    FILE has one row a capture, with the columns tag, trap, and night or date.
    """
    from fieldtally_core.files.inp.capture_file import file_section
    from fieldtally_core.traps.models.density.analysis import analyse_density
    from fieldtally_core.traps.present.density import density_document
    from fieldtally_core.traps.tables.density import Source, read_survey
    from fieldtally_core.traps.tables.selection import Selection

    def source(path: Path) -> Source:
        return Source(read_file(path), path.name)

    survey, captures = read_survey(
        source(file),
        source(traps),
        source(usage) if usage else None,
        Selection(species=species, session=session),
        table_options,
    )
    result, t = analyse_density(survey, buffer, spacing), output.t

    def document() -> Document:
        fitted = density_document(result, t)
        return replace(fitted, sections=[*fitted.sections, file_section(captures, t)])

    output.show(
        {"file": file.name, **result, "input": captures.to_json(t)},
        document,
        t("density.title"),
        [(t("report.file"), path.name) for path in (file, traps, usage) if path],
    )
