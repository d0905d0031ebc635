from contextlib import closing
from dataclasses import replace
from pathlib import Path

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
def command(data: Path, host: str, port: int, proxies: int) -> None:
    """Serve the tablet app, the API and the coordinator's pages."""
    from ...accounts import setup_code
    from ...office import Office
    from ...serving import Service, serve, with_free_port

    service = with_free_port(Service(data.resolve(), host, port, proxies))
    greeting = f"Fieldtally is at {service.url}/"
    with closing(Office(data)) as office:
        if code := setup_code(office):
            greeting += f"\nCreate the first account at {service.url}/setup/{code}"
    serve(replace(service, greeting=greeting))
