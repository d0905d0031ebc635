import json
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from fieldtally_core.records.problems import InputError
from fieldtally_core.reporting.language import LANGUAGES, Translator

from ..data_option import data_option
from ..study_option import opened_study, study_option
from ..table_options import read_file, table_options

if TYPE_CHECKING:
    from fieldtally_core.files.tables.columns import Options


@click.command("import")
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@data_option
@study_option
@click.option("--kind", help="The kind of record, where the columns do not show it.")
@click.option("--observed-on", type=click.DateTime(["%Y-%m-%d"]), help="For rows with no date.")
@click.option("--dry-run", is_flag=True, help="Check the file and store nothing.")
@click.option("--skip-bad-rows", is_flag=True, help="Store the good rows even if some are bad.")
@click.option(
    "--ignore-seal", is_flag=True, help="Take in another study's or server's hand-over file."
)
@table_options
@click.option("--json", "as_json", is_flag=True, help="Print the report as JSON.")
@click.option("--language", type=click.Choice(LANGUAGES), default="en", show_default=True)
def command(
    file: Path,
    data: Path,
    study: str,
    observed_on: datetime | None,
    table_options: "Options",
    as_json: bool,
    language: str,
    **choices: Any,
) -> None:
    """Import past records from CSV or xlsx, or a tablet's hand-over file."""
    from ...base.actors import COMMAND_LINE
    from ...transfer.imports import import_file

    t = Translator(language)
    choices |= {"options": table_options}
    choices |= {"observed_on": observed_on.date().isoformat()} if observed_on else {}
    try:
        with opened_study(data, study) as (folder, study_id):
            report = import_file(folder, COMMAND_LINE, study_id, read_file(file), **choices)
    except InputError as error:
        raise click.ClickException(error.message(t)) from None
    failed = report.problems and not (report.stored and choices["skip_bad_rows"])
    if as_json:
        click.echo(json.dumps(report.to_json(t), indent=2))
    else:
        for problem in (*report.notes, *report.problems):
            click.echo(problem.sentence(t))
        if not failed:
            click.echo(report.summary(t))
    if failed:
        raise click.ClickException(report.summary(t))
