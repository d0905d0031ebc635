from pathlib import Path

import click

from ..data_option import data_option


@click.command("new-key")
@data_option
def command(data: Path) -> None:
    """Replace a server key that is lost and is in no backup. Every tablet must then join again."""
    from ...store.wholeness import replace_lost_key

    replace_lost_key(data)
    click.echo("The server has a new key. Invite every tablet again: each keeps its records.")
