"""The server's handle on a worker process."""

import json
import os
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

from fieldtally_core.protocol import Progress

# The fits' matrices are small: more threads only take cores from sync.
_ONE_THREAD = dict.fromkeys(["OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"], "1")


class WorkerProcess:
    """Started on first use and kept, with its imports and views, for the next job."""

    def __init__(self, data: Path) -> None:
        self._data = data
        self._process: subprocess.Popen[str] | None = None

    def run(self, study_id: str, name: str, progress: Progress, patience: float) -> str | None:
        """Returns a problem's code if the worker died, or was silent for `patience` seconds."""
        process = self._started()
        assert process.stdin
        assert process.stdout
        with suppress(OSError):
            print(json.dumps([study_id, name]), file=process.stdin, flush=True)
        while True:
            deadline = time.monotonic() + patience
            watchdog = threading.Timer(patience, process.kill)
            watchdog.daemon = True
            watchdog.start()
            line = process.stdout.readline()
            watchdog.cancel()
            if not line:
                self.stop()
                return "fit_timed_out" if time.monotonic() >= deadline else "fit_crashed"
            if not (report := json.loads(line)):
                return None
            progress(report["progress"])

    def stop(self) -> None:
        if process := self._process:
            process.kill()
            process.wait()

    def _started(self) -> subprocess.Popen[str]:
        if self._process is None or self._process.poll() is not None:
            self._process = subprocess.Popen(
                # -P: a folder named like one of our packages must not be imported in its place.
                [sys.executable, "-P", "-m", f"{__package__}.worker", str(self._data)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                text=True,
                env=os.environ | _ONE_THREAD,
            )
        return self._process
