"""Lets syncs have the interpreter's lock while one thread works through a large file or study."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_SWITCH_SECONDS = 0.0005
"""A sync gives up the lock at each query, and waits this long for it each time: usually 5 ms."""

_lock = threading.Lock()
_running: list[float] = []
"""The interval that each job found. The first is put back once none is left."""


@contextmanager
def large_job() -> Iterator[None]:
    with _lock:
        _running.append(sys.getswitchinterval())
        sys.setswitchinterval(_SWITCH_SECONDS)
    try:
        yield
    finally:
        with _lock:
            sys.setswitchinterval(_running.pop())
