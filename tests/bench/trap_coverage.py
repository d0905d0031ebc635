"""How often the abundance's interval holds the truth, on the night that the advice stops.

    python -m tests.bench.trap_coverage [SESSIONS]

prints the table of docs/methods/abundance.md. Intervals are rounded outwards, as users see them.
"""

import math
import sys

import numpy as np

from fieldtally_core.traps import abundance
from fieldtally_core.traps.rule.advice import STOPPING, reason_for
from fieldtally_core.traps.settings import Plan
from tests.core.traps.models.closed.sessions import simulate

SEED = 2009
SIZES = (25, 100)
PROMISED = {
    "Constant p": {},
    "Nights differ (sd 0.7)": {"time": 0.7},
    "Animals differ (sd 1)": {"spread": 1},
    "Trap-happy (+1)": {"behaviour": 1},
    "Trap-shy (−1)": {"behaviour": -1},
}
HARDER = {
    "Hard to catch (p = 0.15)": {"level": -1.7},
    "Easy to catch (p = 0.6)": {"level": 0.4},
    "Nights, animals and trap-happy": {"time": 0.7, "spread": 1, "behaviour": 1},
    "Animals differ and trap-shy": {"spread": 1, "behaviour": -1},
    "Animals differ greatly (sd 1.5)": {"spread": 1.5},
    "5% of captures fatal": {"loss": 0.05},
}
TRUTHS = PROMISED | HARDER
PLAN = Plan.of({})


def measure(sessions=300, truths=TRUTHS):
    return {f"{truth}; N = {n}": cell(truth, n, sessions) for truth in truths for n in SIZES}


def cell(truth, animals, sessions):
    random = np.random.default_rng([SEED, list(TRUTHS).index(truth), animals])
    stops = [
        at_the_stop(simulate(random, animals, PLAN.max_nights, **TRUTHS[truth]))
        for _ in range(sessions)
    ]
    shown = [(reason, found) for _, reason, found in stops if found.estimate]
    covered = np.array([math.floor(f.lower) <= animals <= math.ceil(f.upper) for _, f in shown])
    precise = np.array([reason == "precise" for reason, _ in shown])
    return {
        "covered": round(100 * covered.mean(), 1),
        "precise": int(precise.sum()),
        "covered_when_precise": round(100 * covered[precise].mean(), 1) if precise.any() else None,
        "nights": round(float(np.mean([nights for nights, _, _ in stops])), 1),
        "withheld": sessions - len(shown),
    }


def at_the_stop(histories):
    for nights in range(PLAN.min_nights, PLAN.max_nights + 1):
        lost = histories.lost & ~histories.caught[:, nights:].any(axis=1)
        found = abundance(histories.caught[:, :nights], lost)
        if (reason := reason_for(PLAN, nights, found.cv)) in STOPPING:
            break
    return nights, reason, found


if __name__ == "__main__":
    figures = measure(*map(int, sys.argv[1:]))
    print("| Truth | At the stop | When `precise` | Sessions `precise` | Nights |")
    print("| --- " * 5 + "|")
    for truth in TRUTHS:
        cells = (
            " / ".join(str(figures[f"{truth}; N = {n}"][name]) for n in SIZES)
            for name in ("covered", "covered_when_precise", "precise", "nights")
        )
        print(f"| {truth} | {' | '.join(cells)} |")
    print(f"Withheld at most: {max(each['withheld'] for each in figures.values())}")
