from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ..output import INPUT_FILE, Output, with_output
from ..plan_options import given
from ..table_options import read_file, table_options

if TYPE_CHECKING:
    from fieldtally_core.files.tables import Options


@click.command("sentinel")
@click.argument("file", type=INPUT_FILE)
@click.option("--first-month", type=int, help="Of the reference months.  [default: 4]")
@click.option("--last-month", type=int, help="Of the reference months.  [default: 7]")
@click.option("--count-cost", type=float, help="The cost of one count.  [default: 150]")
@table_options
@with_output
def command(file: Path, table_options: "Options", output: Output, **settings: Any) -> None:
    """Find the sensitivity of each set of months, from herds counted monthly.

    FILE has the columns herd, date, animals_examined and animals_infested, one row a count.
    """
    from fieldtally_core.sentinel import Season, sensitivities
    from fieldtally_core.sentinel.present import file_document, settings_rows
    from fieldtally_core.sentinel.tables import read_counts

    counts, stated = read_counts(read_file(file), file.name, table_options)
    season, t = Season.of(stated | given(settings)), output.t
    found = sensitivities(season, counts)
    output.show(
        found,
        lambda: file_document(season, found, t),
        t("sentinel.title"),
        [(t("report.file"), file.name), *settings_rows(season, t)],
    )
