"""Slows down the guessing of passwords and invite codes."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from .errors import Throttled, Unauthorized

MAX_WRONG_GUESSES = 10
WINDOW_SECONDS = 60


class Throttle:
    def __init__(self) -> None:
        self._wrong: dict[str, list[float]] = {}
        """By guesser, the one that guessed longest ago first."""
        self._lock = threading.Lock()

    @contextmanager
    def guess(self, guesser: str) -> Iterator[None]:
        """A guess is wrong if the block raises `Unauthorized`. Too many raise `Throttled`.

        One at a time: guesses sent together would all pass the count, and each password's hash
        takes 32 MB.
        """
        with self._lock:
            if len(self._recent(guesser)) >= MAX_WRONG_GUESSES:
                raise Throttled("too_many_guesses")
            try:
                yield
            except Unauthorized:
                self._wrong[guesser] = [*self._recent(guesser), time.monotonic()]
                self._wrong[guesser] = self._wrong.pop(guesser)
                while not self._recent(oldest := next(iter(self._wrong))):
                    del self._wrong[oldest]
                raise

    def _recent(self, guesser: str) -> list[float]:
        since = time.monotonic() - WINDOW_SECONDS
        return [moment for moment in self._wrong.get(guesser, ()) if moment > since]
