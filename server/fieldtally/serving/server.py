"""Runs the application under granian."""

import logging
import multiprocessing
import os
import socket
import sys
import textwrap
import threading
import time
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from granian.constants import HTTPModes, Interfaces, SSLProtocols
from granian.log import LogLevels

from fieldtally_core.records.problems import InputError

from ..backup.daily import back_up_daily
from ..base.collector import Collector
from ..base.plain_text import one_line, visible
from ..http.laptop import Laptop
from ..store import Store
from ..workers.pool import end_with_parent
from .listener import PollingEvent, ProbingServer
from .plain_http import serve_plain_http

if TYPE_CHECKING:
    from ..http.authority import Authority

MAX_CONNECTIONS = 1000
"""Each may have a thread, started on demand, so that slow senders never hold the others up."""
_WHOLE_REPLY_BYTES = 2**20


@dataclass(frozen=True)
class Service:
    data: Path
    host: str
    port: int
    proxies: int = 0
    laptop: Laptop | None = None
    """With one, `port` serves HTTPS."""
    backups: Path | None = None
    keep_backups: int = 0
    greeting: str = ""
    """Printed once the server answers."""

    @property
    def reachable_host(self) -> str:
        return {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(self.host, self.host)

    @property
    def url(self) -> str:
        """For a browser on this machine."""
        host, port = self.reachable_host, self.laptop.http_port if self.laptop else self.port
        return f"http://{f'[{host}]' if ':' in host else host}:{port}"


def free_address(host: str, port: int) -> tuple[str, int]:
    """Resolves the host, and port 0. Granian would share a port that is in use without a word."""
    try:
        family, *_, address = min(socket.getaddrinfo(host, port))
        with socket.create_server(address, family=family) as probe:
            host, port = probe.getsockname()[:2]
    except (OSError, UnicodeError) as error:
        cause = error.strerror if isinstance(error, OSError) else "Not a name or an address"
        where = f"{host}:{port}"
        raise InputError("cannot_listen", address=where, cause=str(cause).split(" (")[0]) from None
    return host, port


def serve(service: Service) -> None:
    _start_logging()
    _allow_many_files()
    # For glibc, in the processes started below: it would keep freed memory in a heap a thread.
    os.environ.setdefault("MALLOC_ARENA_MAX", "2")
    # SQLite connections must not cross a fork.
    multiprocessing.set_start_method("spawn", force=True)
    authority = service.laptop and _certified(service.data, service.laptop)
    server = ProbingServer(
        "fieldtally",
        address=service.host,
        port=service.port,
        interface=Interfaces.WSGI,
        http=HTTPModes.http1,
        websockets=False,
        # One process: the studies' states and the fit queue are in its memory.
        workers=1,
        blocking_threads=MAX_CONNECTIONS,
        backpressure=MAX_CONNECTIONS,
        respawn_failed_workers=True,
        workers_kill_timeout=5,
        log_level=LogLevels.error,
        ssl_cert=authority.server_file if authority else None,
        ssl_key=authority.server_file if authority else None,
        ssl_protocol_min=SSLProtocols.tls12,
    )
    server.main_loop_interrupt = PollingEvent()
    if service.laptop and authority:
        from .address_watcher import AddressWatcher

        watcher = AddressWatcher(service.laptop, authority, server.signal_handler_reload)
        threading.Thread(target=watcher.watch, daemon=True).start()
    server.serve(target_loader=partial(_load, service), wrap_loader=False)
    # The last connection to close folds the write-ahead log into the database file.
    Store(service.data).connections.close()


def _certified(data: Path, laptop: Laptop) -> "Authority":
    from ..http.authority import Authority  # Only a laptop need load cryptography.

    authority = Authority(data, laptop.name)
    authority.renew_if_needed(laptop.addresses(), datetime.now(UTC))
    return authority


class _PlainLines(logging.Formatter):
    """What a sender wrote can neither steer the terminal nor pass for a line of the log."""

    def formatMessage(self, record: logging.LogRecord) -> str:
        return one_line(super().formatMessage(record))

    def formatException(self, ei: Any) -> str:
        return textwrap.indent(visible(super().formatException(ei)), "  ")


def _start_logging() -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(_PlainLines("%(asctime)s %(levelname)s %(message)s"))
    logging.basicConfig(level=logging.INFO, handlers=[handler])


def _load(service: Service) -> WSGIApplication:
    from ..data_folder import DataFolder
    from .app import create_app
    from .summaries import keep_summarised

    _start_logging()
    end_with_parent()
    folder = DataFolder(service.data)
    app = create_app(folder, service.proxies, service.laptop)
    collector = Collector()
    app.before_request(collector.note_request)
    threading.Thread(target=collector.run, daemon=True).start()
    if service.laptop:
        threading.Thread(target=serve_plain_http, args=[app, service.laptop], daemon=True).start()
    folder.fits.start()
    threading.Thread(
        target=keep_summarised, args=[folder.path, folder.workers], daemon=True
    ).start()
    threading.Thread(target=_greet, args=[service], daemon=True).start()
    if service.backups and service.keep_backups:
        plan = [service.data, service.backups, service.keep_backups]
        threading.Thread(target=back_up_daily, args=plan, daemon=True).start()
    return partial(_whole_replies, app)


def _allow_many_files() -> None:
    """Each connection may need a socket and two database files; 1,024 is the usual limit."""
    if sys.platform != "win32":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        wanted = 4 * MAX_CONNECTIONS
        with suppress(ValueError, OSError):
            if 0 < soft < wanted:
                resource.setrlimit(resource.RLIMIT_NOFILE, (min(wanted, hard), hard))


def _whole_replies(
    app: WSGIApplication, environ: WSGIEnvironment, start_response: StartResponse
) -> Iterable[bytes]:
    """Granian sends a list in one step, and anything else through a slower channel."""
    lengths: list[int] = []

    def start(status: str, headers: list[tuple[str, str]], *rest: Any) -> Any:
        lengths.extend(int(value) for name, value in headers if name == "Content-Length")
        return start_response(status, headers, *rest)

    body = app(environ, start)
    if not lengths or lengths[0] > _WHOLE_REPLY_BYTES:
        return body
    try:
        return list(body)
    finally:
        getattr(body, "close", lambda: None)()


def _greet(service: Service) -> None:
    while True:
        with suppress(OSError), socket.create_connection((service.reachable_host, service.port), 1):
            break
        time.sleep(0.02)
    print(service.greeting, flush=True)
