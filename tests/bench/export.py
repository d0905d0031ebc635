"""Peak memory and CPU time of exporting 10,000 and 100,000 simulated herd counts.

Each export runs in a process of its own. The baseline only reads and parses the same log.
"""

import json
import multiprocessing
import re
import tempfile
import time
from contextlib import closing
from pathlib import Path

from fieldtally.data_folder import DataFolder
from fieldtally.transfer.exports import export_study
from tests.server.transfer.studies import Study, count

SIZES = (10_000, 100_000)
FORMATS = ("csv", "geojson", "xlsx")
_BATCH = 5000


def measure() -> dict:
    figures = {}
    with tempfile.TemporaryDirectory() as folder:
        for size in SIZES:
            data = Path(folder) / str(size)
            study_id = _apart(_fill, data, size)
            baseline = _apart(_run, data, study_id, None)
            figures[f"baseline_{size}"] = baseline
            for format_ in FORMATS:
                run = _apart(_run, data, study_id, format_)
                run["times_baseline"] = round(run["cpu_s"] / baseline["cpu_s"], 1)
                figures[f"{format_}_{size}"] = run
    return figures


def _apart(function, *arguments):
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(function, arguments)


def _fill(data, size):
    with closing(DataFolder(data)) as data_folder:
        study = Study.of_herds(data_folder)
        for start in range(0, size, _BATCH):
            study.send(
                *(count(f"{n:08}", n % 2, note="Séno") for n in range(start, start + _BATCH))
            )
        return study.id


def _run(data, study_id, format_):
    with closing(DataFolder(data)) as data_folder:
        started, log = time.process_time(), data_folder.store.log
        if format_:
            size = sum(map(len, export_study(data_folder, study_id, format_).blocks))
        else:
            entries = log.entries(study_id, 0, log.head(study_id)[0])
            size = sum(len(entry.body) for entry in entries if json.loads(entry.body))
        seconds = time.process_time() - started
    # Linux only. Not getrusage, whose peak is inherited from the parent process.
    peak_kb = int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1])
    return {
        "cpu_s": round(seconds, 2),
        "peak_mb": round(peak_kb / 1000),
        "mb": round(size / 1e6, 1),
    }
