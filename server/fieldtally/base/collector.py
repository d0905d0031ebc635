"""Keeps the garbage collector's pauses short, however many records the server holds.

A full collection stops every thread, for a second when the cache is full. So what survives one is
left out of the next, and everything is walked only when the server is quiet. States hold no cycles,
so a dropped one is freed at once all the same.
"""

import gc
import time

_OLDEST = 2
_ROUND_SECONDS = 10
QUIET_SECONDS = 120
LATEST_SECONDS = 3600
"""For a server that is never quiet."""


class Collector:
    def __init__(self) -> None:
        self._last_request = time.monotonic()
        self._frozen_since: float | None = None

    def run(self) -> None:
        """Never returns."""
        gc.callbacks.append(self.freeze_survivors)
        while True:
            time.sleep(_ROUND_SECONDS)
            self.collect_if_due()

    def note_request(self) -> None:
        self._last_request = time.monotonic()

    def freeze_survivors(self, phase: str, collection: dict[str, int]) -> None:
        if phase == "stop" and collection["generation"] == _OLDEST:
            gc.freeze()
            self._frozen_since = self._frozen_since or time.monotonic()

    def collect_if_due(self) -> None:
        now = time.monotonic()
        if self._frozen_since and (
            now - self._last_request >= QUIET_SECONDS or now - self._frozen_since >= LATEST_SECONDS
        ):
            gc.unfreeze()
            gc.collect()
            self._frozen_since = None
