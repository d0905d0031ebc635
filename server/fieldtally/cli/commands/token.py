from contextlib import closing
from pathlib import Path

import click

from ..data_option import data_option


@click.command("token")
@data_option
@click.option("--label", default="API", help="The name that its actions are recorded under.")
@click.option("--read-only", is_flag=True, help="A token that can read but not change.")
@click.option("--owner", metavar="ACCOUNT", help="Limit it to this account's studies and rights.")
def command(data: Path, label: str, read_only: bool, owner: str | None) -> None:
    """Print a new API token: by default, a coordinator's for every study."""
    from ...access.accounts import new_api_token
    from ...base.errors import NotFound
    from ...data_folder import DataFolder

    with closing(DataFolder(data)) as folder:
        account = folder.store.accounts.named(owner) if owner is not None else None
        if owner is not None and account is None:
            raise NotFound("no_such_account")
        owner_id = account.id if account else None
        click.echo(new_api_token(folder, label, owner=owner_id, read_only=read_only))
