from contextlib import closing
from pathlib import Path

import click

from ..data_option import data_option


@click.command("token")
@data_option
@click.option("--label", default="API", help="The name that its actions are recorded under.")
def command(data: Path, label: str) -> None:
    """Print a new coordinator's API token."""
    from ...accounts import new_api_token
    from ...office import Office

    with closing(Office(data)) as office:
        click.echo(new_api_token(office, label))
