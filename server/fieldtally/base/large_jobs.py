"""Lets syncs have the interpreter's lock while one thread works through a large file or study."""

import gc
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_SWITCH_SECONDS = 0.0005
"""A sync gives up the lock at each query, and waits this long for it each time: usually 5 ms."""
_NEVER = 2**30

_lock = threading.Lock()
_running: list[tuple[float, tuple[int, int, int]]] = []
"""What each job found. The first is put back once none is left."""


@contextmanager
def large_job() -> Iterator[None]:
    """Also puts off full collections, which stop every thread to walk all that the job holds."""
    with _lock:
        _running.append((sys.getswitchinterval(), gc.get_threshold()))
        sys.setswitchinterval(_SWITCH_SECONDS)
        gc.set_threshold(*gc.get_threshold()[:2], _NEVER)
    try:
        yield
    finally:
        with _lock:
            interval, thresholds = _running.pop()
            sys.setswitchinterval(interval)
            gc.set_threshold(*thresholds)
