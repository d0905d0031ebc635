from datetime import datetime
from pathlib import Path

import click

from ..data_option import data_option
from ..file_endings import check_ending
from ..plain_streams import print_file
from ..study_option import opened_study, study_option


@click.command("export")
@click.argument("file", required=False, type=click.Path(dir_okay=False, path_type=Path))
@data_option
@study_option
@click.option(
    "--format",
    "format_",
    help="csv, xlsx or geojson for the records; or the name of a table for analysis, such as "
    "estimates, or of a file of the protocol's own.  [default: FILE's extension, or csv]",
)
@click.option("--kind", help="Only records of this kind.")
@click.option("--since", type=click.DateTime(["%Y-%m-%d"]), help="Only from this day on.")
@click.option("--until", type=click.DateTime(["%Y-%m-%d"]), help="Only up to this day, included.")
@click.option("--team", help="Only this team's records.")
@click.option(
    "--dialect",
    type=click.Choice(["en", "fr"]),
    default="en",
    help="fr writes CSV for French Excel: semicolons and decimal commas.",
)
def command(
    file: Path | None,
    data: Path,
    study: str,
    format_: str | None,
    kind: str | None,
    since: datetime | None,
    until: datetime | None,
    team: str | None,
    dialect: str,
) -> None:
    """Write the records that count, or a table made of them, to FILE or to standard output."""
    from ...transfer.exports import export_study
    from ...transfer.filters import Filter

    format_ = format_ or (file and file.suffix[1:].lower()) or "csv"
    first, last = (day.date().isoformat() if day else None for day in (since, until))
    with opened_study(data, study) as (folder, study_id):
        download = export_study(folder, study_id, format_, kind, dialect, Filter(first, last, team))
        check_ending(file, download.file_name.rpartition(".")[2])
        if file is None or str(file) == "-":
            print_file(download.blocks)
        else:
            with file.open("wb") as target:
                target.writelines(download.blocks)
