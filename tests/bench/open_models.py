"""CPU seconds to fit all 32 open models with standard errors, averages and goodness of fit.

The baseline fits one model only, phi(t) p(t), and without errors: a likelihood by distinct history,
with numerical gradients.
"""

import time

from fieldtally_core.traps.models.open.analysis import analyse_open
from tests.core.traps.models.open.plain import PlainModel
from tests.core.traps.models.open.studies import reference, simulated


def measure() -> dict:
    studies = {
        "thesis_sized": reference("open_thesis_like")[0],
        "dipper_sized": simulated(0, 294, [1] * 6, phi=(0.56, 0.56), p=(0.9, 0.9), f=0.55),
        "5000_by_12": simulated(0, 5000, [1] * 11),
    }
    if dippers := reference("dipper"):
        studies["dippers"] = dippers[0]
    return {name: _timed(histories) for name, histories in studies.items()}


def _timed(histories):
    intervals = [1] * (len(histories.occasions) - 1)
    seconds = _median_seconds(lambda: analyse_open(histories, intervals))
    baseline = _median_seconds(PlainModel("phi(t) p(t)", histories, intervals).fit)
    return {
        "cpu_s": round(seconds, 3),
        "baseline_one_model_cpu_s": round(baseline, 3),
        "times_baseline": round(seconds / baseline, 2),
    }


def _median_seconds(work):
    seconds = []
    for _ in range(3):
        start = time.process_time()
        work()
        seconds.append(time.process_time() - start)
    return sorted(seconds)[1]
