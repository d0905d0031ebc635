from pathlib import Path

import click

from ..data_option import data_option


@click.command("backup")
@click.argument("target", required=False, type=click.Path(path_type=Path))
@data_option
def command(target: Path | None, data: Path) -> None:
    """Back the data folder up as one zip file, even while serving, and check it.

    TARGET is a file or a folder; by default, `backups` in the data folder. Prints the file's path.
    """
    from ...backup.archive import BACKUPS_FOLDER, back_up, timestamp

    if target is None or target.is_dir():
        target = (target or data / BACKUPS_FOLDER) / f"fieldtally-{timestamp()}.zip"
    back_up(data, target)
    click.echo(target)
