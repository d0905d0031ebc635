"""Where a survey that is visited in draw order finds its verdict settled.

A stopping point (m, y) and those ranked higher are reached with y infested by draw m, or `stop_at`
by the look before it. Whether they will be is open, after n draws, for a band of counts. The
verdict is settled when the count leaves the bands of `above` and of `below`.
"""

from functools import lru_cache

import numpy as np

from ...arrays import Integers, Mask
from ..settings import Plan
from .inference import verdict_ranks
from .population import log_choose
from .stopping import Points, stopping_points


@lru_cache(maxsize=16)
def settling_points(plan: Plan) -> Points:
    """Each step out of the bands. Two steps may end at one point."""
    points = stopping_points(plan)
    limits = [points.at(rank - 1) for rank in set(verdict_ranks(plan)) if 0 < rank < len(points.n)]
    if not limits:
        return Points(np.zeros(1, int), np.zeros(1, int), np.zeros(1))

    def band(limit: tuple[int, int], n: Integers) -> tuple[Integers, Integers]:
        m, y = limit
        return y - (m - n), np.where(n <= plan.last_look(m - 1), min(plan.stop_at, y), y) - 1

    def is_open(n: Integers, x: Integers) -> Mask:
        bands = ((limit[0], *band(limit, n)) for limit in limits)
        inside = [(n < m) & (low <= x) & (x <= high) for m, low, high in bands]
        return np.asarray(np.any(inside, axis=0))

    draws = np.arange(max(m for m, _ in limits))
    edges = np.concatenate([edge for limit in limits for edge in band(limit, draws)])
    n = np.resize(draws, len(edges))
    kept = (edges >= 0) & (edges <= n) & is_open(n, edges)
    n, x = np.divmod(np.unique(n[kept] * len(points.n) + edges[kept]), len(points.n))
    log_paths = log_choose(n, x)
    if (late := np.flatnonzero((x >= plan.stop_at) & (n > plan.min_herds))).size:
        from scipy.stats import hypergeom  # On use: it is slow to import, and only batches need it.

        looks = [plan.last_look(int(at)) for at in n[late]]
        with np.errstate(divide="ignore"):
            log_paths[late] += np.log(hypergeom.cdf(plan.stop_at - 1, n[late], x[late], looks))
    n, x, log_paths = np.tile(n + 1, 2), np.concatenate([x, x + 1]), np.tile(log_paths, 2)
    out = ~is_open(n, x)
    return Points(n[out], x[out], log_paths[out])


def ending_points(plan: Plan) -> Points:
    """Where the survey really ends."""
    return settling_points(plan) if plan.stop_when == "settled" else stopping_points(plan).points
