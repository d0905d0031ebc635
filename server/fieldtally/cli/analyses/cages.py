import os
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

from ..logger_options import read_logger_file
from ..output import INPUT_FILE, Output, with_output
from ..table_options import read_file, table_options

if TYPE_CHECKING:
    from fieldtally_core.files.loggers.readings import Unit
    from fieldtally_core.files.tables import Options


def _site_files(
    context: click.Context, option: click.Parameter, given: tuple[str, ...]
) -> list[tuple[str, Path]]:
    files = []
    for words in given:
        site, _, name = words.partition("=")
        if not site.strip() or not name:
            raise click.BadParameter(f"Write it as SITE=FILE, not {words!r}.")
        # Not every shell expands a tilde after the equals sign.
        file = Path(os.path.expanduser(name))  # noqa: PTH111 (Path raises on an unknown user)
        INPUT_FILE.convert(file, option, context)
        files.append((site.strip(), file))
    return files


@click.command("cages")
@click.argument("file", type=INPUT_FILE)
@click.option(
    "--logger",
    "loggers",
    metavar="SITE=FILE",
    callback=_site_files,
    multiple=True,
    help="A site's logger export. Repeat it for each file; those of a site may overlap. "
    "Of a file with several sites, that site's rows are read.",
)
@click.option(
    "--channel", help="The temperature to read from the logger files: its name or number."
)
@click.option(
    "--unit",
    type=click.Choice(["C", "F"], case_sensitive=False),
    metavar="[C|F]",
    help="Of logger files that do not say.",
)
@click.option("--seed", type=int, default=1, show_default=True, help="Of the chains.")
@table_options
@with_output
def command(
    file: Path,
    loggers: list[tuple[str, Path]],
    channel: str | None,
    unit: "Unit | None",
    seed: int,
    table_options: "Options",
    output: Output,
) -> None:
    """Rates of moult, death and loss; with loggers, the moult models and forecasts.

    FILE has one row a cage: site, placed_on, checked_on, placed, nymphs_mobile, nymphs_immobile,
    nymphs_dead, adults_alive and adults_dead, and if known cage, missing, incubator_moulted and
    incubator_dead. French headers are understood.
    """
    from fieldtally_core.cages.present.results import table_document
    from fieldtally_core.cages.records.logger_files import LoggerFile
    from fieldtally_core.cages.tables.cage_table import analyse_table
    from fieldtally_core.files.loggers import LoggerOptions
    from fieldtally_core.files.workbook import is_zip

    t = output.t
    table = read_file(file)
    sheet = None if is_zip(table) else table_options.sheet
    options = LoggerOptions(channel, table_options.date_order, unit, sheet)
    files = [
        LoggerFile(site, path.name, read_logger_file(path, replace(options, site=site), path.name))
        for site, path in loggers
    ]
    found = analyse_table(table, file.name, table_options, files, seed)
    output.show(
        {name: part for name, part in found.items() if name != "curves"},
        lambda: table_document(found, t),
        t("cages.title"),
        [(t("report.file"), file.name), (t("cages.seed"), str(seed))],
    )
