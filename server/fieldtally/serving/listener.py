"""Granian, with TCP keep-alive.

A tablet that loses its signal mid-upload never closes its connection. Granian would wait for the
rest for ever, and over a season such connections would take every thread.
"""

import socket
import threading
from contextlib import suppress

from granian.net import SocketSpec  # type: ignore[attr-defined]
from granian.server.mp import MPServer

_PROBES = {"TCP_KEEPIDLE": 60, "TCP_KEEPALIVE": 60, "TCP_KEEPINTVL": 15, "TCP_KEEPCNT": 4}
"""Two minutes in all. Each system has some of these names."""


class PollingEvent(threading.Event):
    """For granian's main wait: on Windows before Python 3.14, an endless one ignores Ctrl+C."""

    def wait(self, timeout: float | None = None) -> bool:
        while timeout is None and not self.is_set():
            super().wait(0.5)
        return super().wait(timeout or 0)


def ask_for_probes(listener: socket.socket) -> None:
    """A system may name an option and refuse it. It then probes at its own pace."""
    with suppress(OSError):
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
    for name, value in _PROBES.items():
        with suppress(AttributeError, OSError):
            listener.setsockopt(socket.IPPROTO_TCP, getattr(socket, name), value)


class ProbingServer(MPServer):
    # Granian has no setting for this, and its public hooks are not given the socket. That is why
    # pyproject.toml pins its minor version.
    def _init_shared_socket(self) -> None:
        holder = SocketSpec(self.bind_addr, self.bind_port, self.backlog).build()
        listener = socket.socket(fileno=holder.get_fd())
        listener.set_inheritable(True)
        # The connections that it accepts inherit these.
        ask_for_probes(listener)
        vars(self).update(_ssp=None, _shd=holder, _sfd=holder.get_fd(), _sso=listener)
