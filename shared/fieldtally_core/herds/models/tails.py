"""The chance of reaching one draw with few infested, as a function of the prevalence.

Each sync of a settled survey seeks a bound from it. That takes a handful of terms, on which numpy
is slow, so short sums are made in plain Python.
"""

import math
import sys
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from ...arrays import Floats
from ..settings import Plan
from .population import log_choose_one, population

ByPrevalence = Callable[[float], float]

_FEW = 30
_LEAST_CONTRAST = 0.2
"""Under it, so many infested herds can be missed that the sum over them is no longer short."""
_NEGLIGIBLE = 1e-18


def chance_of_paths(plan: Plan, n: int, log_paths: list[float]) -> ByPrevalence:
    """Of taking one of these paths of `n` draws: so many with 0 infested, with 1, and so on."""
    counts = len(log_paths)

    def in_full(prevalence: float) -> float:
        herds = population(plan, prevalence)
        return float(
            herds.chances(np.full(counts, n), np.arange(counts), np.array(log_paths)).sum()
        )

    if counts > _FEW or plan.contrast < _LEAST_CONTRAST:
        return in_full
    short = _in_a_zone if plan.zone_herds else _with_replacement
    return short(plan, n, log_paths, in_full)


def _with_replacement(
    plan: Plan, n: int, log_paths: list[float], in_full: ByPrevalence
) -> ByPrevalence:
    def chance(prevalence: float) -> float:
        apparent = plan.apparent(prevalence)
        if not 0 < apparent < 1:
            return in_full(prevalence)
        yes, no = math.log(apparent), math.log1p(-apparent)
        return sum(math.exp(paths + x * yes + (n - x) * no) for x, paths in enumerate(log_paths))

    return chance


def _in_a_zone(plan: Plan, n: int, log_paths: list[float], in_full: ByPrevalence) -> ByPrevalence:
    """Summed over the truly infested herds among the draws, which are hypergeometric.

    It is as if some of those were found, and then any other herd could be a false positive.
    """
    size, right, counts = plan.zone_herds, plan.specificity, len(log_paths)
    by_found = [0.0] * counts
    for x, paths in enumerate(log_paths):
        share = math.exp(paths) / math.comb(n, x) * right ** (n - x)
        for found in range(x + 1):
            by_found[found] += share * math.comb(n - found, x - found) * (1 - right) ** (x - found)
    by_drawn: list[float] = (_found(plan.contrast / right, counts) @ by_found).tolist()

    def chance(prevalence: float) -> float:
        infested = round(prevalence * size)
        spare = size - infested - n
        least, total = max(0, -spare), 0.0
        weight = math.exp(
            log_choose_one(n, least)
            + log_choose_one(size - n, infested - least)
            - log_choose_one(size, infested)
        )
        if weight < sys.float_info.min:
            return in_full(prevalence)
        for drawn, given in enumerate(by_drawn[least : min(n, infested) + 1], least):
            total += weight * given
            weight *= (infested - drawn) * (n - drawn) / ((drawn + 1) * (spare + drawn + 1))
        return total

    return chance


@lru_cache(maxsize=64)
def _found(chance: float, counts: int) -> Floats:
    """The binomial chances of finding 0 to `counts` - 1, a row for each number of infested herds,
    until they are negligible."""
    rows = [np.eye(1, counts)[0]]
    while rows[-1].sum() > _NEGLIGIBLE:
        rows.append((1 - chance) * rows[-1] + chance * np.append(0, rows[-1][:-1]))
    return np.array(rows)
