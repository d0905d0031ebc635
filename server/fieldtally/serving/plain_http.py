"""The laptop's second port, on plain HTTP.

Tablets get only the manual and the page that has them trust the laptop. The coordinator, on the
laptop itself, gets everything, and needs no certificate.
"""

import socket
import time
from collections.abc import Iterable
from contextlib import suppress
from ipaddress import ip_address
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug.serving import WSGIRequestHandler, make_server
from werkzeug.utils import redirect

from ..http.laptop import Laptop

_OPEN_TO_ALL = ("/lan", "/static/", "/vendor/", "/language/", "/help/")


class _Handler(WSGIRequestHandler):
    timeout = 60

    def log(self, *_: object) -> None:
        """The application logs requests, without their secrets."""


def gated(app: WSGIApplication, laptop: Laptop) -> WSGIApplication:
    def gate(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        sender = environ["REMOTE_ADDR"]
        on_the_laptop = sender == laptop.host or ip_address(sender).is_loopback
        allowed = on_the_laptop or (
            environ["REQUEST_METHOD"] in ("GET", "HEAD")
            and environ["PATH_INFO"].startswith(_OPEN_TO_ALL)
        )
        return (app if allowed else redirect("/lan", 303))(environ, start_response)

    return gate


def serve_plain_http(app: WSGIApplication, laptop: Laptop) -> None:
    """Never returns. Granian listens on one port only, and this one sees little traffic."""
    while True:
        # After a renewal, the worker that this one replaces holds the port a little longer.
        with suppress(OSError), socket.create_server((laptop.host, laptop.http_port)) as listener:
            make_server(
                laptop.host,
                laptop.http_port,
                gated(app, laptop),
                threaded=True,
                request_handler=_Handler,
                fd=listener.fileno(),
            ).serve_forever()
        time.sleep(0.2)
