"""The `--data` option of the commands that work on a data folder."""

from pathlib import Path

import click

data_option = click.option(
    "--data",
    required=True,
    envvar="FIELDTALLY_DATA",
    show_envvar=True,
    type=click.Path(file_okay=False, path_type=Path),
    help="The data folder.",
)
