"""Sessions for tests and benchmarks: typed out, or simulated."""

import numpy as np
from scipy.special import expit

from fieldtally_core.files.inp.reader import read_inp
from fieldtally_core.records.histories import Histories


def typed(inp):
    return read_inp(inp.encode()).histories


def of_array(caught, lost=None):
    """Animals never caught are left out."""
    seen = caught.any(axis=1)
    lost = np.zeros(len(caught), dtype=bool) if lost is None else lost
    nights = tuple(str(night + 1) for night in range(caught.shape[1]))
    return Histories(caught[seen], lost[seen], np.zeros(seen.sum(), dtype=int), ("all",), nights)


def simulate(random, animals, nights=5, level=-0.7, time=0, behaviour=0, spread=0, loss=0):
    """logit p = level + Normal(0, time) a night + Normal(0, spread) an animal + behaviour once
    caught. Each capture is fatal with chance `loss`.
    """
    logits = level + spread * random.normal(size=(animals, 1)) + time * random.normal(size=nights)
    caught, lost = np.zeros((animals, nights), dtype=bool), np.zeros(animals, dtype=bool)
    for night in range(nights):
        p = expit(logits[:, night] + behaviour * caught.any(axis=1))
        caught[:, night] = ~lost & (random.random(animals) < p)
        lost |= caught[:, night] & (random.random(animals) < loss)
    return of_array(caught, lost)
