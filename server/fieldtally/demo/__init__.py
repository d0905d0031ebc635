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

from ..access.accounts import add_account, new_api_token
from ..access.enrolment import invite
from ..client import Client
from ..data_folder import DataFolder
from ..serving.app import create_app
from .study import DemoStudy

ACCOUNT, PASSWORD = "demo", "fieldtally"


def prepare(data: Path, url: str) -> str:
    """Play the studies' tablets. Returns what to tell the user, once the folder is at `url`."""
    with closing(DataFolder(data)) as folder:
        add_account(folder, ACCOUNT, PASSWORD)
        token = new_api_token(folder, "Demo")
        with _serving(folder) as address:
            studies = list(_play(Client(address, token)))
        lines = [
            "The Fieldtally demo is running. Ctrl+C stops it and discards its data.",
            "",
            f"Coordinator: {url}/  (name: {ACCOUNT}, password: {PASSWORD})",
        ]
        for study in studies:
            link = invite(folder, study.id, hours=24 * 30, uses=1000).link(f"{url}/app/")
            lines += ["", study.name, f"  Tablet: {link}", f"  {study.hint}"]
    return "\n".join([*lines, "", f"API token: {token}"])


def _play(coordinator: Client) -> Iterator[DemoStudy]:
    for name in PROTOCOL_NAMES:
        if find_spec(f"{__name__}.{name}"):
            yield from import_module(f"{__name__}.{name}").play(coordinator)


@contextmanager
def _serving(folder: DataFolder) -> Iterator[str]:
    """On a port of its own, so that nobody meets a half-filled demo."""
    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    server = make_server("127.0.0.1", 0, create_app(folder))
    threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
    try:
        yield f"http://127.0.0.1:{server.port}"
    finally:
        server.shutdown()
