from pathlib import Path

import click

from ..data_option import data_option
from ..study_option import opened_study, study_option


@click.command("export")
@click.argument("file", required=False, type=click.Path(dir_okay=False, path_type=Path))
@data_option
@study_option
@click.option(
    "--format",
    "format_",
    help="csv, xlsx, geojson or one of the protocol's own.  [default: FILE's extension, or csv]",
)
@click.option("--kind", help="Only records of this kind.")
@click.option(
    "--dialect",
    type=click.Choice(["en", "fr"]),
    default="en",
    help="fr writes CSV for French Excel: semicolons and decimal commas.",
)
def command(
    file: Path | None, data: Path, study: str, format_: str | None, kind: str | None, dialect: str
) -> None:
    """Write the records that count to FILE, or to standard output."""
    from ...transfer.exports import export_study

    format_ = format_ or (file and file.suffix[1:].lower()) or "csv"
    with opened_study(data, study) as (folder, study_id):
        download = export_study(folder, study_id, format_, kind, dialect)
        with click.open_file(file or "-", "wb") as target:
            target.writelines(download.blocks)
