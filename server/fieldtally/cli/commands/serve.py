from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from ..data_option import data_option

_PORT = click.IntRange(0, 65535)


def _setting(flag: str, **options: Any) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    variable = f"FIELDTALLY_{flag.removeprefix('--').replace('-', '_').upper()}"
    return click.option(flag, envvar=variable, show_envvar=True, show_default=True, **options)


@click.command("serve")
@data_option
@_setting("--host", help="The address to listen on: 127.0.0.1, or with --lan every one.")
@_setting("--port", type=_PORT, help="8000, or with --lan 8443, for HTTPS.")
@_setting("--lan", is_flag=True, help="Give tablets on this network HTTPS, with no internet.")
@_setting("--http-port", type=_PORT, default=8000, help="With --lan: where tablets start.")
@_setting("--proxies", type=click.IntRange(0, 9), default=0, help="Reverse proxies in front.")
@_setting("--public-url", help="Behind a proxy: the address to print in the first account's link.")
@_setting(
    "--backups",
    type=click.Path(file_okay=False, path_type=Path),
    help="Where daily backups go: `backups` in the data folder.",
)
@_setting("--keep-backups", type=click.IntRange(0), default=14, help="0 makes none.")
def command(
    data: Path,
    host: str | None,
    port: int | None,
    lan: bool,
    http_port: int,
    proxies: int,
    public_url: str | None,
    backups: Path | None,
    keep_backups: int,
) -> None:
    """Serve the tablet app, the API and the coordinator's pages."""
    from ...access.accounts import setup_code
    from ...backup.archive import BACKUPS_FOLDER
    from ...data_folder import DataFolder
    from ...http.laptop import Laptop, is_private
    from ...serving.server import Service, free_address, serve

    usual_host, usual_port = ("0.0.0.0", 8443) if lan else ("127.0.0.1", 8000)
    host, port = free_address(host or usual_host, usual_port if port is None else port)
    if lan and host != usual_host and not is_private(host):
        raise click.UsageError(f"--lan needs a private IPv4 address, and {host} is not one.")
    if lan and port == http_port:
        raise click.UsageError(f"--port and --http-port are both {port}: --lan needs two ports.")
    with closing(DataFolder(data)) as folder:
        code = setup_code(folder)
        # From the key, so that it comes back with a backup and two laptops differ.
        name = f"fieldtally-{folder.signer.sign('laptop name')[:4]}.local"
    service = Service(
        data.resolve(),
        host,
        port,
        proxies=proxies,
        laptop=Laptop(name, host, port, free_address(host, http_port)[1]) if lan else None,
        backups=(backups or data / BACKUPS_FOLDER).resolve(),
        keep_backups=keep_backups,
    )
    url = (public_url or service.url).rstrip("/")
    lines = [f"Fieldtally is at {url}/"]
    if service.laptop:
        lines += [f"Tablets start at {page}" for page in service.laptop.start_pages()]
        lines += [f"and then use {service.laptop.origins()[0]}/app/"]
    if code:
        lines += [f"Create the first account at {url}/setup/{code}"]
    serve(replace(service, greeting="\n".join(lines)))
