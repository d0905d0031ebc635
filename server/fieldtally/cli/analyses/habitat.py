from pathlib import Path
from typing import TYPE_CHECKING

import click
from click.core import ParameterSource

from ..output import INPUT_FILE, Output, with_output
from ..table_options import read_file, table_options

if TYPE_CHECKING:
    from fieldtally_core.files.tables import Options


@click.command("habitat")
@click.argument("file", type=INPUT_FILE)
@click.option(
    "--plot-area",
    type=float,
    default=25.0,
    show_default=True,
    help="Of a plot, in square metres, where the file has no area_m2.",
)
@table_options
@with_output
def command(file: Path, plot_area: float, table_options: "Options", output: Output) -> None:
    """Compare used and unused habitat plots: trees per hectare and canopy opening.

    FILE has one row a plot, with the columns use (used or unused), small_trees and large_trees
    (counts under and over 10 cm), and optionally plot, canopy_opening (per cent) and area_m2.
    """
    from fieldtally_core.traps.models.habitat.comparison import compare_plots
    from fieldtally_core.traps.present.habitat import habitat_document
    from fieldtally_core.traps.settings import Plan
    from fieldtally_core.traps.tables.habitat import read_plots

    area, t = Plan.of({"plot_area_m2": plot_area}).plot_area_m2, output.t
    source = click.get_current_context().get_parameter_source("plot_area")
    plots = read_plots(read_file(file), file.name, table_options, source != ParameterSource.DEFAULT)
    compared = compare_plots(plots, area)
    output.show(
        compared,
        lambda: habitat_document(compared, t),
        t("habitat.title"),
        [(t("report.file"), file.name), (t("traps.setting.plot_area_m2"), t.number(area, 1))],
    )
