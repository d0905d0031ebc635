"""One data folder, opened: what every route, page and command works on."""

from pathlib import Path

from .base.throttle import Throttle
from .state import StudyStates
from .state.upgrade import adopt_new_rules
from .store.wholeness import open_whole
from .workers.pool import WorkerPool
from .workers.scheduler import FitScheduler


class DataFolder:
    def __init__(self, data: Path) -> None:
        data.mkdir(mode=0o700, parents=True, exist_ok=True)
        self.path = data
        self.store, self.signer = open_whole(data)
        self.states = StudyStates(self.store)
        try:
            adopt_new_rules(self.store, self.states)
        except BaseException:
            self.store.connections.close()
            raise
        self.workers = WorkerPool()
        self.fits = FitScheduler(data, self.store, self.workers)
        self.guesses = Throttle()

    def close(self) -> None:
        self.fits.stop()
        self.workers.stop()
        self.store.connections.close()
