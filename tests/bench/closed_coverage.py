"""How often the intervals of simulated sessions hold the true number of animals.

    python -m tests.bench.closed_coverage [SESSIONS]

prints the table of docs/methods/closed-models.md. Intervals are rounded outwards, as users
see them.
"""

import math
import sys
import time

import numpy as np

from fieldtally_core.traps.models.closed.analysis import analyse_closed
from tests.core.traps.models.closed.sessions import simulate

SEED = 2002
SIZES = (30, 100, 400)
TRUTHS = {
    "M0": {},
    "M0, p = 0.15": {"level": -1.7},
    "Mt": {"time": 0.7},
    "Mb, trap-happy": {"behaviour": 1},
    "Mb, trap-shy": {"behaviour": -1},
    "Mh, mild": {"spread": 0.5},
    "Mh, strong": {"spread": 1},
    "Mth": {"time": 0.7, "spread": 1},
    "Mtbh": {"time": 0.7, "spread": 1, "behaviour": 1},
    "M0, 5% lost": {"loss": 0.05},
}
NIGHTS = 5


def measure(sessions=40) -> dict:
    return {
        f"{truth}; N = {animals}": _scenario(truth, animals, sessions)
        for truth in TRUTHS
        for animals in SIZES
    }


def _scenario(truth, animals, sessions):
    random = np.random.default_rng([SEED, list(TRUTHS).index(truth), animals])
    found = {"chosen": [], "jackknife": []}
    started = time.process_time()
    for _ in range(sessions):
        histories = simulate(random, animals, NIGHTS, **TRUTHS[truth])
        result = analyse_closed(histories)
        for name, model in (("chosen", result["estimate"]), ("jackknife", result["models"]["Mh"])):
            if model and model["lcl"] is not None:
                found[name].append((model["N"], model["lcl"], model["ucl"]))
    figures = {name: _summary(each, animals, sessions) for name, each in found.items()}
    return figures | {"cpu_ms_a_session": 1000 * (time.process_time() - started) / sessions}


def _summary(estimates, animals, sessions):
    covered = [math.floor(lower) <= animals <= math.ceil(upper) for _, lower, upper in estimates]
    return {
        "coverage": float(np.mean(covered)),
        "median_bias": float(np.median([each[0] for each in estimates]) / animals - 1),
        "withheld": 1 - len(estimates) / sessions,
    }


def _print_table(figures):
    print("| Truth | Chosen model | Its bias | Jackknife |")
    print("| --- " * 4 + "|")
    for truth in TRUTHS:
        sizes = [figures[f"{truth}; N = {animals}"] for animals in SIZES]
        cells = [
            " / ".join(f"{round(100 * size[name][figure]):{sign}d}" for size in sizes)
            for name, figure, sign in (
                ("chosen", "coverage", ""),
                ("chosen", "median_bias", "+"),
                ("jackknife", "coverage", ""),
            )
        ]
        print(f"| {truth} | {' | '.join(cells)} |")
    scenarios = figures.values()
    print(f"Withheld at most: {max(each['chosen']['withheld'] for each in scenarios):.1%}")
    print(f"CPU a session: {np.mean([each['cpu_ms_a_session'] for each in scenarios]):.0f} ms")


if __name__ == "__main__":
    _print_table(measure(*map(int, sys.argv[1:])))
