"""`fieldtally analyse cages` on six simulated sites and 100,000 readings, as a whole process.

The baseline is 3,000 plain numpy evaluations of the likelihood over every reading, half for each
model.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from fieldtally_core.cages.models.simulation import TRUTH
from tests.core.cages.studies import six_sites

EVALUATIONS = 3000


def measure() -> dict:
    season = six_sites()
    log_likelihood = season.every_reading_likelihood()
    began, before = time.perf_counter(), time.process_time()
    for _ in range(EVALUATIONS // 2):
        log_likelihood(*TRUTH.values())
        log_likelihood(6.0, 2100.0, 3.4)
    baseline, baseline_cpu = time.perf_counter() - began, time.process_time() - before

    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "fieldtally", "analyse", "cages", "--json"]
        command += season.write(Path(folder))
        began, before = time.perf_counter(), _children_cpu()
        printed = subprocess.run(command, capture_output=True, check=True).stdout
        whole, whole_cpu = time.perf_counter() - began, _children_cpu() - before
    fits = json.loads(printed)["models"].values()
    return {
        "readings": sum(len(site.times) for site in season.sites.values()),
        "analyse_s": round(whole, 2),
        "baseline_s": round(baseline, 2),
        "times_baseline": round(whole / baseline, 2),
        "analyse_cpu_s": round(whole_cpu, 2),
        "baseline_cpu_s": round(baseline_cpu, 2),
        "least_ess": min(one["ess"] for fit in fits for one in fit["parameters"].values()),
    }


def _children_cpu():
    times = os.times()
    return times.children_user + times.children_system
