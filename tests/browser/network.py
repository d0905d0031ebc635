"""A real proxy between a tablet and the server, which a test can make misbehave."""

import contextlib
import gzip
import http.client
import json
import threading
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlsplit

_HOP_HEADERS = {"connection", "content-length", "transfer-encoding", "keep-alive"}


@dataclass
class Answer:
    status: int
    body: bytes = b""
    headers: dict = field(default_factory=dict)


@dataclass
class Request:
    server: str
    method: str
    path: str
    headers: dict
    body: bytes

    @property
    def is_sync(self):
        return self.path.endswith("/sync")

    @property
    def sent(self):
        packed = self.headers.get("content-encoding") == "gzip"
        return json.loads(gzip.decompress(self.body) if packed else self.body)

    @property
    def records(self):
        return self.sent["records"]

    def forward(self, cut_at=None):
        """The server's answer. With `cut_at`, hangs up after that many bytes of the body."""
        connection = http.client.HTTPConnection(urlsplit(self.server).netloc, timeout=60)
        with contextlib.closing(connection):
            connection.request(self.method, self.path, self.body[:cut_at], self.headers)
            if cut_at is not None:
                return None
            reply = connection.getresponse()
            headers = {k: v for k, v in reply.getheaders() if k.lower() not in _HOP_HEADERS}
            return Answer(reply.status, reply.read(), headers)


class Network:
    """`carry` is given each request, and returns an `Answer`, or None to drop the connection."""

    def __init__(self, server_url):
        self.mend()
        network = self

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                headers = {name.lower(): value for name, value in self.headers.items()}
                body = self.rfile.read(int(headers.get("content-length", 0)))
                request = Request(server_url, self.command, self.path, headers, body)
                with contextlib.suppress(OSError, http.client.HTTPException):
                    if answer := network.carry(request):
                        self.send_response_only(answer.status)
                        for header in answer.headers.items():
                            self.send_header(*header)
                        self.send_header("Content-Length", len(answer.body))
                        self.end_headers()
                        self.wfile.write(answer.body)

            do_POST = do_PUT = do_GET

        self._proxy = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self._proxy.server_port}"
        threading.Thread(target=self._proxy.serve_forever, args=[0.05], daemon=True).start()

    def cut(self):
        """Unlike the browser's own offline mode, this tells the page nothing."""
        self.carry = lambda request: None

    def mend(self):
        self.carry = Request.forward

    def on_sync(self, fault):
        """Passes sync requests to `fault`, and the others to the server."""
        self.carry = lambda request: fault(request) if request.is_sync else request.forward()

    def close(self):
        self._proxy.shutdown()
        self._proxy.server_close()
