"""The trap estimates: what they cost, and how often the trend's and density's intervals hold."""

import math
import random
import time
from pathlib import Path
from statistics import median

import numpy as np

from fieldtally.client import new_record
from fieldtally_core.files.tables import Options
from fieldtally_core.traps import abundance
from fieldtally_core.traps.models.density.analysis import analyse_density
from fieldtally_core.traps.models.density.survey import Detection, Survey
from fieldtally_core.traps.models.trend import trend
from fieldtally_core.traps.tables.density import Source, read_survey
from fieldtally_core.traps.tables.selection import Selection
from tests.bench.measuring import compared, scratch, serving
from tests.bench.wire import Wire
from tests.bench.workloads import TRAPS
from tests.core.traps.models.closed.sessions import simulate

DATA = Path(__file__).parents[1] / "data" / "traps"
SECR_SECONDS = 0.913
YEARS = (2002, 2004, 2005, 2006, 2007, 2008, 2009)


def density_speed():
    """secr's time was taken once, on another machine with two shared cores."""
    files = (DATA / f"sim_halves_{name}.csv" for name in ("captures", "traps", "usage"))
    survey, _ = read_survey(
        *(Source(f.read_bytes(), f.name) for f in files), Selection(), Options()
    )
    times = []
    for _ in range(5):
        started = time.process_time()
        analyse_density(survey, 160, 20)
        times.append(time.process_time() - started)
    return {
        "cpu_s": round(median(times), 3),
        "times_faster": round(SECR_SECONDS / median(times), 1),
    }


def capture_sync():
    """A capture on the fourth morning, against one of a species that has no advice."""
    with scratch() as folder, serving(folder / "data") as server:
        return {
            "with rounds": _fourth_morning(server, rounds=True),
            "without": _fourth_morning(server, rounds=False),
        }


def _fourth_morning(server, rounds):
    chance, study = random.Random(1), server.client.create_study("Grid", "traps", {})

    def captures(day, **data):
        for animal, trap in zip(
            chance.sample(range(120), 40), chance.sample(TRAPS, 40), strict=True
        ):
            yield new_record("capture", {"trap": trap, "tag": f"T{animal}", **data}, day)

    *past, today = (f"2026-11-0{night}" for night in range(1, 5))
    records = [record for day in past for record in captures(day)]
    records += [new_record("trap_round", {"empty": TRAPS}, day) for day in past if rounds]
    server.client.sync(study, records)
    wire = Wire.enrolled(server, study)
    followed, other = captures(today), captures(today, species="Microcebus murinus")
    return compared(40, lambda: wire.sync([next(followed)]), lambda: wire.sync([next(other)]))


def trend_coverage(studies=100):
    """Seven sessions of three nights, of 40 animals at first, scattered about the trend."""
    random_ = np.random.default_rng(2011)
    figures = {}
    for change in (0, -0.1):
        found = [trend(_years(random_, change)) for _ in range(studies)]
        figures[f"{change:+.0%} a year"] = {
            "covered": sum(each["lower"] <= change <= each["upper"] for each in found),
            "called_falling": sum(each["verdict"] == "falling" for each in found),
            "of": studies,
        }
    return figures


def _years(random_, change):
    years = []
    for year in YEARS:
        animals = round(40 * (1 + change) ** (year - YEARS[0]) * random_.lognormal(0, 0.1))
        found = abundance(simulate(random_, animals, 3, time=0.5, spread=0.5).caught)
        years += [{"year": year, **found._asdict()}] if found.estimate else []
    return years


def density_coverage(sessions=100):
    """Two animals a hectare on the thesis's grid, in two halves, with one animal to a trap."""
    random_ = np.random.default_rng(2008)
    found = [analyse_density(_survey(random_))["D"] for _ in range(sessions)]
    shown = list(filter(None, found))
    return {
        "covered": sum(each["lcl"] <= 2 <= each["ucl"] for each in shown),
        "of": len(shown),
        "withheld": sessions - len(shown),
        "median": round(median(each["estimate"] for each in shown), 2),
    }


def _survey(random_, density=2, g0=0.15, sigma=40):
    traps = 50.0 * np.indices((11, 11)).reshape(2, -1).T
    homes = random_.uniform(-200, 700, (random_.poisson(density * 81), 2))
    squares = ((homes[:, None] - traps) ** 2).sum(axis=2)
    hazards = -np.log1p(-g0 * np.exp(-squares / (2 * sigma**2))) + math.ulp(1)
    usage = (frozenset(range(55)),) * 3 + (frozenset(range(55, 121)),) * 3
    detections = []
    for night, free in enumerate(map(set, usage)):
        times, caught = random_.exponential(1 / hazards), set()
        for _, animal, trap in sorted((times[a, k], a, k) for a, k in np.argwhere(times < 1)):
            if trap in free and animal not in caught:
                free.remove(trap)
                caught.add(animal)
                detections.append(Detection(str(animal), night, int(trap)))
    return Survey(tuple(map(tuple, traps.tolist())), usage, tuple(detections))
