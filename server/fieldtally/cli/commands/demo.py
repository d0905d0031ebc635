import tempfile
from dataclasses import replace
from pathlib import Path

import click


@click.command("demo")
@click.option("--port", default=8000, type=click.IntRange(0, 65535), show_default=True)
def command(port: int) -> None:
    """Serve studies with simulated data, on this machine only. Nothing is kept."""
    from ...demo import prepare
    from ...serving.server import Service, free_address, serve

    with tempfile.TemporaryDirectory(prefix="fieldtally-demo-", ignore_cleanup_errors=True) as data:
        service = Service(Path(data), *free_address("127.0.0.1", port))
        serve(replace(service, greeting=prepare(service.data, service.url)))
