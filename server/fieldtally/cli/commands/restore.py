from pathlib import Path

import click

from ..data_option import data_option
from ..study_checks import show_checks


@click.command("restore")
@click.argument("backup", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@data_option
def command(backup: Path, data: Path) -> None:
    """Put a backup in place, once the server is stopped. What it replaces is kept aside."""
    from ...backup.archive import restore

    studies, aside = restore(backup, data)
    show_checks(studies)
    click.echo("Restored. Tablets will send their later records again when they next sync.")
    click.echo("Reviews, imports, revocations and other changes made since must be made again.")
    if aside:
        click.echo(f"The data that was replaced is in {aside}")
