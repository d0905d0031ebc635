from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from ..data_option import data_option


@click.command("serve", context_settings={"show_default": True})
@data_option
@click.option("--host", default="127.0.0.1", envvar="FIELDTALLY_HOST", show_envvar=True)
@click.option(
    "--port",
    default=8000,
    type=click.IntRange(0, 65535),
    envvar="FIELDTALLY_PORT",
    show_envvar=True,
)
@click.option(
    "--proxies",
    default=0,
    type=click.IntRange(0, 9),
    envvar="FIELDTALLY_PROXIES",
    show_envvar=True,
    help="How many reverse proxies stand in front.",
)
@click.option(
    "--backups",
    type=click.Path(file_okay=False, path_type=Path),
    envvar="FIELDTALLY_BACKUPS",
    show_envvar=True,
    help="Where daily backups go; by default, `backups` in the data folder.",
)
@click.option(
    "--keep-backups",
    default=14,
    type=click.IntRange(0),
    envvar="FIELDTALLY_KEEP_BACKUPS",
    show_envvar=True,
    help="How many daily backups are kept; 0 makes none.",
)
def command(data: Path, backups: Path | None, **options: Any) -> None:
    """Serve the tablet app, the API and the coordinator's pages."""
    from ...accounts import setup_code
    from ...office import Office
    from ...safekeeping.backup import BACKUPS_FOLDER
    from ...serving import Service, serve, with_free_port

    backups = (backups or data / BACKUPS_FOLDER).resolve()
    service = with_free_port(Service(data.resolve(), backups=backups, **options))
    greeting = f"Fieldtally is at {service.url}/"
    with closing(Office(data)) as office:
        if code := setup_code(office):
            greeting += f"\nCreate the first account at {service.url}/setup/{code}"
    serve(replace(service, greeting=greeting))
