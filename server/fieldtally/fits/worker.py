"""The process that fits models: `python -m fieldtally.fits.worker DATA`.

It reads jobs from stdin and reports on stdout, as lines of JSON, and ends when stdin closes.
"""

import json
import logging
import os
import queue
import signal
import sys
import threading
from pathlib import Path
from typing import TextIO

from ..errors import Unavailable
from ..store import Store
from ..views import Views
from .scheduler import ESTIMATES


def run_job(store: Store, views: Views, study_id: str, name: str, reports: TextIO) -> None:
    with views.reading(study_id) as view:
        study, protocol, basis, records = view.study, view.protocol, view.basis, view.counted()
    done = store.fits.latest(study_id, name)
    if done and done.basis >= basis and not done.failure:
        return

    def report(progress: float) -> None:
        print(json.dumps({"progress": float(progress)}), file=reports, flush=True)

    try:
        if name == ESTIMATES:
            result = protocol.estimate(study, records)
        else:
            result = protocol.tasks[name](study, records, report)
        store.fits.keep(study_id, name, basis, result)
    except Unavailable:
        raise
    except Exception:
        logging.exception("Fitting %s of study %s failed", name, study_id)
        store.fits.keep_failure(study_id, name, basis, "fit_failed")


def _read_jobs(jobs: "queue.Queue[str]") -> None:
    for line in sys.stdin:
        jobs.put(line)
    os._exit(0)  # The server has gone: do not finish a fit for nobody.


def main(data: Path) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform != "win32":
        os.nice(4)  # Behind sync, yet not starved on a busy machine.
    reports, sys.stdout = sys.stdout, sys.stderr
    jobs: queue.Queue[str] = queue.Queue()
    threading.Thread(target=_read_jobs, args=[jobs], daemon=True).start()
    store = Store(data)
    views = Views(store)
    while True:
        study_id, name = json.loads(jobs.get())
        try:
            run_job(store, views, study_id, name, reports)
        except Unavailable as error:
            # The results stay stale, and the next request for them asks again.
            logging.warning("A fit of study %s could not be stored: %s", study_id, error)
        print("{}", file=reports, flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
