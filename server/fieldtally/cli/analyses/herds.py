from pathlib import Path
from typing import TYPE_CHECKING

import click

from fieldtally_core.records.problems import Json

from ..output import INPUT_FILE, Output, with_output
from ..plan_options import plan_overrides
from ..table_options import read_file, table_options

if TYPE_CHECKING:
    from fieldtally_core.files.tables import Options


@click.command("herds")
@click.argument("file", type=INPUT_FILE)
@plan_overrides
@table_options
@with_output
def command(file: Path, settings: Json, table_options: "Options", output: Output) -> None:
    """Decide a herd survey: stop or continue, with the prevalence and its bounds.

    FILE has the columns herd, animals_examined and animals_infested, one row a draw, in draw order
    unless a position column gives it. Counts are blank where a herd has not been visited.
    A survey's draws.csv states its plan, which options that are given override. Any other table
    needs --threshold.
    """
    from fieldtally_core.herds.present.results import settings_rows, survey_document
    from fieldtally_core.herds.tables.survey_file import analyse_survey

    t = output.t
    plan, decision, found = analyse_survey(settings, read_file(file), file.name, table_options)
    output.show(
        decision,
        lambda: survey_document(plan, decision, found, t),
        t("herds.title"),
        [(t("report.file"), file.name), *settings_rows(plan, t)],
    )
