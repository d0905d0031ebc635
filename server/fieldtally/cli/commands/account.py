from contextlib import closing
from pathlib import Path

import click

from ..data_option import data_option


@click.command("account")
@click.argument("name")
@data_option
@click.option("--read-only", is_flag=True, help="A new account that can look but not change.")
@click.password_option(help="Asked for if not given.")
def command(name: str, data: Path, read_only: bool, password: str) -> None:
    """Create an administrator's account, or set any account's password."""
    from ...access.accounts import add_account, set_password
    from ...data_folder import DataFolder

    with closing(DataFolder(data)) as folder:
        if folder.store.accounts.named(name):
            set_password(folder, name, password)
            click.echo(f"Changed the password of {name}.")
        else:
            add_account(folder, name, password, "viewer" if read_only else "coordinator")
            click.echo(f"Created the account {name}.")
