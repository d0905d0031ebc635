from contextlib import closing
from pathlib import Path

import click

from ..data_option import data_option


@click.command("token")
@data_option
@click.option("--label", default="API", help="The name that its actions are recorded under.")
def command(data: Path, label: str) -> None:
    """Print a new coordinator's API token."""
    from ...access.accounts import new_api_token
    from ...data_folder import DataFolder

    with closing(DataFolder(data)) as folder:
        click.echo(new_api_token(folder, label))
