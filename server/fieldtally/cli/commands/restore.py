from pathlib import Path

import click

from ..data_option import data_option
from ..study_checks import show_checks


@click.command("restore")
@click.argument("backup", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@data_option
def command(backup: Path, data: Path) -> None:
    """Put a backup in place, once the server is stopped.

    What the data folder holds beyond it is carried over, and the folder's files are kept aside.
    """
    from ...backup.restore import restore

    studies, report, aside = restore(backup, data)
    click.echo("The backup held:" if studies else "The backup held no sound study.")
    show_checks(studies)
    for line in report:
        click.echo(line.message())
    if aside:
        click.echo(f"The data that was replaced is in {aside}")
