from pathlib import Path

import click

from ..study_checks import show_checks


@click.command("check")
@click.argument(
    "backup", required=False, type=click.Path(exists=True, dir_okay=False, path_type=Path)
)
@click.option(
    "--data",
    envvar="FIELDTALLY_DATA",
    show_envvar=True,
    type=click.Path(file_okay=False, path_type=Path),
    help="The data folder, if no BACKUP is given.",
)
def command(backup: Path | None, data: Path | None) -> None:
    """Check that a data folder or a backup is whole, by rebuilding every study from its log."""
    from ...backup.archive import examine_backup
    from ...backup.check import examine
    from ...backup.photos import damaged_photos, missing_photos

    if backup:
        found = examine_backup(backup)
        found.faults.extend(missing_photos(backup))
    elif data:
        found = examine(data)
        found.faults.extend(damaged_photos(data))
    else:
        raise click.UsageError("Give a backup file, or --data.")
    show_checks(found.studies)
    found.whole()
    click.echo("No fault found.")
