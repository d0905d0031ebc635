"""Fills a data folder with studies to try. A protocol's are in the module of its name."""

import logging
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

from werkzeug.serving import make_server

from fieldtally_core.registry import PROTOCOL_NAMES

from ..accounts import add_account, new_api_token
from ..app import create_app
from ..client import Client
from ..enrolment import invite
from ..office import Office
from .stage import DemoStudy

ACCOUNT, PASSWORD = "demo", "fieldtally"


def prepare(data: Path, url: str) -> str:
    """Play the studies' tablets. Returns what to tell the user, once the folder is at `url`."""
    with closing(Office(data)) as office:
        add_account(office, ACCOUNT, PASSWORD)
        token = new_api_token(office, "Demo")
        with _serving(office) as address:
            studies = list(_play(Client(address, token)))
        lines = [
            "The Fieldtally demo is running. Ctrl+C stops it and discards its data.",
            "",
            f"Coordinator: {url}/  (name: {ACCOUNT}, password: {PASSWORD})",
        ]
        for study in studies:
            link = invite(office, study.id, hours=24 * 30, uses=1000).link(f"{url}/app/")
            lines += ["", study.name, f"  Tablet: {link}", f"  {study.hint}"]
    return "\n".join([*lines, "", f"API token: {token}"])


def _play(coordinator: Client) -> Iterator[DemoStudy]:
    for name in PROTOCOL_NAMES:
        if find_spec(f"{__name__}.{name}"):
            yield from import_module(f"{__name__}.{name}").play(coordinator)


@contextmanager
def _serving(office: Office) -> Iterator[str]:
    """On a port of its own, so that nobody meets a half-filled demo."""
    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    server = make_server("127.0.0.1", 0, create_app(office))
    threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
    try:
        yield f"http://127.0.0.1:{server.port}"
    finally:
        server.shutdown()
