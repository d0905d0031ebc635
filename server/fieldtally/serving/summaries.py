"""Keeps the stored summaries up with the logs, so that a start need not read the logs again."""

import logging
import time
from collections.abc import Callable
from contextlib import closing, suppress
from functools import partial
from pathlib import Path

from fieldtally_core.records.problems import InputError, Json

from ..review.cache import CARD, card_of
from ..state import StudyState, StudyStates
from ..store import Store
from ..studies import programme
from ..studies.news import NEWS, news_of
from ..studies.setup import heading_of
from ..workers.pool import WorkerPool

_ROUND_SECONDS = 3
_FEW_ENTRIES = 5000
"""So many are read in a moment when they are wanted, and are not worth starting a worker for."""
_ENTRIES_A_REGISTER = 800
_REST = 20
"""After a study is summarised, it is left for this many times as long as that took."""

log = logging.getLogger(__name__)


def keep_summarised(data: Path, workers: WorkerPool) -> None:
    """Never returns."""
    keeper = Keeper(data, workers)
    while True:
        time.sleep(_ROUND_SECONDS)
        try:
            keeper.go_round()
        except InputError as error:
            log.debug("The summaries must wait: %s", error)


class Keeper:
    def __init__(self, data: Path, workers: WorkerPool) -> None:
        # A store of its own knows only the summaries that are on disk.
        self._data, self._store, self._workers = data, Store(data), workers
        self._heads: dict[str, tuple[int, str]] = {}
        self._tried: dict[str, tuple[tuple[int, str], float]] = {}
        """At which head, and until when it rests."""

    def go_round(self) -> None:
        """Summarises the open studies that have changed, but not since the last round."""
        before, studies = self._heads, self._store.log.studies()
        self._heads = {study_id: self._store.log.head(study_id) for study_id in studies}
        behind = {
            study_id: head
            for study_id, head in self._heads.items()
            if self._is_behind(study_id, studies[study_id], head)
        }
        if sum(head[0] + _ENTRIES_A_REGISTER for head in behind.values()) <= _FEW_ENTRIES:
            return
        for study_id, head in behind.items():
            if self._workers.busy:
                return  # Beside the fits, it would cost the memory of one more process.
            started = time.monotonic()
            if head == before.get(study_id) and started >= self._tried.get(study_id, (0, 0))[1]:
                try:
                    self._workers.run(partial(summarise, self._data, study_id), "summaries")
                except Exception:
                    log.exception("Study %s could not be summarised", study_id)
                self._tried[study_id] = head, started + _REST * (time.monotonic() - started)

    def _is_behind(self, study_id: str, protocol: str, head: tuple[int, str]) -> bool:
        if self._tried.get(study_id, [None])[0] == head:
            return False
        stored = (self._store.summaries.get(study_id, name, head) for name in _makers(protocol))
        return not all(stored) and not heading_of(self._store, study_id)["closed"]


def summarise(data: Path, study_id: str) -> None:
    """A worker's job. A study that is damaged or gone says so to whoever next asks for it."""
    store = Store(data)
    with closing(store.connections), suppress(InputError):
        states = StudyStates(store)
        for name, make in _makers(states.protocol(study_id).name).items():
            states.summary(study_id, name, make)


def _makers(protocol: str) -> dict[str, Callable[[StudyState], Json]]:
    makers: dict[str, Callable[[StudyState], Json]] = {CARD: card_of, NEWS: news_of}
    if protocol == programme.PROTOCOL:
        makers[programme.OUTCOME] = programme.outcome_of
    return makers
