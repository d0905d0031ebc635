"""Decides which fit runs when: one at a time a study, and many requests make one more run."""

import logging
import threading
from functools import partial
from pathlib import Path

from fieldtally_core.registry import protocol_named

from ..base.errors import Unavailable
from ..state import StudyState
from ..store import Store
from .fitting import ESTIMATES, fit
from .pool import SIZE, WorkerDied, WorkerHung, WorkerPool

PATIENCE_SECONDS = 600.0

Job = tuple[str, str]
"""A study's id and a job's name."""

log = logging.getLogger(__name__)


class FitScheduler:
    """Runs nothing until started: a command leaves its fits to the server."""

    def __init__(self, data: Path, store: Store, pool: WorkerPool) -> None:
        self.patience = PATIENCE_SECONDS
        self._data, self._store, self._pool = data, store, pool
        self._waiting: dict[Job, int] = {}
        self._running: dict[Job, int] = {}
        """Both give the log position that the job was asked for."""
        self._progress: dict[Job, float] = {}
        self._active = False
        self._lock = threading.Lock()

    def start(self) -> None:
        """Also takes up the fits that a restart cut short; a worker skips those that are done."""
        self._active = True
        for study_id, protocol in self._store.log.studies().items():
            if protocol_named(protocol).fits_models:
                _, closed = self._store.log.heading(study_id)
                if not closed:
                    self.request(study_id)

    @property
    def active(self) -> bool:
        return self._active

    def stop(self) -> None:
        self._active = False

    def refresh(self, state: StudyState) -> None:
        if state.protocol.fits_models:
            self.request(state.study.id, ESTIMATES, state.basis)

    def request(self, study_id: str, name: str = ESTIMATES, basis: int = 1) -> None:
        job = study_id, name
        with self._lock:
            if self._running.get(job, 0) < basis:
                self._waiting[job] = max(basis, self._waiting.get(job, 0))
                self._dispatch()

    def progress(self, study_id: str, name: str) -> float | None:
        """None if the job is neither waiting nor running."""
        job = study_id, name
        with self._lock:
            pending = job in self._running or job in self._waiting
            return self._progress.get(job, 0.0) if pending else None

    def _dispatch(self) -> None:
        for job in list(self._waiting):
            if not self._active or len(self._running) >= SIZE - 1:
                return
            # Long tasks never take the last worker from the estimates.
            crowding = job[1] != ESTIMATES and any(name != ESTIMATES for _, name in self._running)
            if job not in self._running and not crowding:
                self._running[job] = self._waiting.pop(job)
                threading.Thread(target=self._run, args=[job], daemon=True).start()

    def _run(self, job: Job) -> None:
        try:
            failure = self._attempt(job)
            if failure == "fit_crashed" and self._active:
                failure = self._attempt(job)
            if failure and self._active:
                log.error("Fitting %s of study %s: %s", job[1], job[0], failure)
                self._store.fits.keep_failure(*job, self._running[job], failure)
        except Unavailable as error:
            # The results stay stale, and the next request for them asks again.
            log.warning("A fit of study %s could not be stored: %s", job[0], error)
        except Exception:
            log.exception("Fitting %s of study %s could not be run", job[1], job[0])
        finally:
            with self._lock:
                del self._running[job]
                self._progress.pop(job, None)
                self._dispatch()

    def _attempt(self, job: Job) -> str | None:
        """Returns a problem's code if the worker was lost."""

        def note(progress: float) -> None:
            self._progress[job] = progress

        try:
            self._pool.run(partial(fit, self._data, *job), job, self.patience, note)
        except WorkerDied:
            return "fit_crashed"
        except WorkerHung:
            return "fit_timed_out"
        except Unavailable:
            raise
        except Exception:
            log.exception("Fitting %s of study %s failed", job[1], job[0])
            return "fit_failed"
        return None
