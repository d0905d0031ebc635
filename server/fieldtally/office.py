"""One data folder, opened: what every route, page and command works on."""

from pathlib import Path

from .fits.scheduler import FitScheduler
from .signing import Signer
from .store import Store
from .throttle import Throttle
from .views import Views


class Office:
    def __init__(self, data: Path) -> None:
        data.mkdir(mode=0o700, parents=True, exist_ok=True)
        self.data = data
        self.store = Store(data)
        self.signer = Signer(data)
        self.views = Views(self.store)
        self.fits = FitScheduler(data, self.store)
        self.guesses = Throttle()

    def close(self) -> None:
        self.fits.stop()
        self.store.connections.close()
