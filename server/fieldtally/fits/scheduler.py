"""Decides which fit runs when: one at a time a study, and many requests make one more run."""

import logging
import threading
from pathlib import Path

from fieldtally_core.registry import protocol_named

from ..store import Store
from ..views import StudyView
from .process import WorkerProcess

ESTIMATES = "estimates"
"""The job that follows every change. The others are a protocol's tasks."""
WORKERS = 2
PATIENCE_SECONDS = 600.0

Job = tuple[str, str]
"""A study's id and a job's name."""

log = logging.getLogger(__name__)


class FitScheduler:
    """Runs nothing until started: a command leaves its fits to the server."""

    def __init__(self, data: Path, store: Store) -> None:
        self.patience = PATIENCE_SECONDS
        self._store = store
        self._workers = [WorkerProcess(data) for _ in range(WORKERS)]
        self._idle: list[WorkerProcess] = []
        self._homes: dict[str, WorkerProcess] = {}
        self._waiting: dict[Job, int] = {}
        self._running: dict[Job, int] = {}
        """Both give the log position that the job was asked for."""
        self._progress: dict[Job, float] = {}
        self._stopped = False
        self._lock = threading.Lock()

    def start(self) -> None:
        """Also takes up the fits that a restart cut short; a worker skips those that are done."""
        self._idle = list(self._workers)
        for study_id, protocol in self._store.log.studies().items():
            closed = self._store.log.latest_field(study_id, "closed")
            if not closed and protocol_named(protocol).fits_models:
                self.request(study_id)

    def stop(self) -> None:
        self._stopped = True
        for worker in self._workers:
            worker.stop()

    def refresh(self, view: StudyView) -> None:
        if view.protocol.fits_models:
            self.request(view.study.id, ESTIMATES, view.basis)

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
            if not self._idle or self._stopped:
                return
            # Long tasks never take the last worker from the estimates.
            crowding = job[1] != ESTIMATES and any(name != ESTIMATES for _, name in self._running)
            if job not in self._running and not crowding:
                self._running[job] = self._waiting.pop(job)
                worker = self._take_worker(job[0])
                threading.Thread(target=self._run, args=[job, worker], daemon=True).start()

    def _take_worker(self, study_id: str) -> WorkerProcess:
        """The study's usual one if it is free, since it has the records and libraries loaded."""
        usual = self._homes.setdefault(study_id, self._workers[len(self._homes) % WORKERS])
        worker = usual if usual in self._idle else self._idle[-1]
        self._idle.remove(worker)
        return worker

    def _run(self, job: Job, worker: WorkerProcess) -> None:
        def note(progress: float) -> None:
            self._progress[job] = progress

        try:
            failure = worker.run(*job, note, self.patience)
            if failure == "fit_crashed" and not self._stopped:
                failure = worker.run(*job, note, self.patience)
            if failure and not self._stopped:
                log.error("Fitting %s of study %s: %s", job[1], job[0], failure)
                self._store.fits.keep_failure(*job, self._running[job], failure)
        except Exception:
            log.exception("Fitting %s of study %s could not be run", job[1], job[0])
        finally:
            with self._lock:
                del self._running[job]
                self._progress.pop(job, None)
                self._idle.append(worker)
                self._dispatch()
