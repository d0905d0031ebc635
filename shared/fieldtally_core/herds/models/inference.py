"""What a stopped survey says of the prevalence: its verdict, bounds and estimate."""

import math
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from statistics import NormalDist

import numpy as np

from ...records.problems import Json
from ..settings import Plan
from .population import around_threshold, population
from .stopping import stopping_points

# A tail that equals alpha but for rounding is taken to equal it.
TIE = 1e-9
_FEW = 30

Point = tuple[int, int]
"""A stopping point: draws, and how many of them are infested."""


def conclude(plan: Plan, point: Point) -> Json:
    """The estimate, one-sided exact bounds and verdict, on the scale of the true prevalence."""
    points = stopping_points(plan)
    estimate = float(points.estimate[points.rank(*point)])
    conclusion: Json = {
        "verdict": verdict_at(plan, point),
        "estimate": plan.corrected(estimate),
        "lower": lower_bound(plan, point),
        "upper": upper_bound(plan, point),
    }
    if not plan.zone_herds:
        conclusion["published"] = dict(_published(plan, estimate))
    return conclusion


def verdict_at(plan: Plan, point: Point) -> str:
    above, below = verdict_ranks(plan)
    rank = stopping_points(plan).rank(*point)
    return "above" if rank < above else "below" if rank >= below else "inconclusive"


@lru_cache(maxsize=256)
def verdict_ranks(plan: Plan) -> tuple[int, int]:
    """Points ranked before the first number are `above`; those from the second on, `below`.

    A bound lies beyond the threshold exactly when its tail, at the threshold, is under alpha.
    """
    points, (at_most, at_least) = stopping_points(plan), around_threshold(plan)
    ranks = range(len(points.n))
    above = bisect_left(
        ranks, True, key=lambda rank: _could_be_so_high(plan, points.at(rank))(at_most)
    )
    below = bisect_left(
        ranks, True, above, key=lambda rank: _too_low_for(plan, points.at(rank))(at_least)
    )
    return above, below


@lru_cache(maxsize=4096)
def lower_bound(plan: Plan, point: Point) -> float:
    """The least prevalence at which this rank or a higher has a chance of alpha."""
    reached, size = _could_be_so_high(plan, point), plan.zone_herds
    if not size:
        return _crossing(reached)
    guess = lower_bound(replace(plan, zone_herds=0), point)
    return _least_share(size, guess, lambda herds: reached(herds / size))


@lru_cache(maxsize=4096)
def upper_bound(plan: Plan, point: Point) -> float:
    """The greatest prevalence at which this rank or a lower has more than that chance."""
    passed, size = _too_low_for(plan, point), plan.zone_herds
    if not size:
        return _crossing(passed)
    guess = upper_bound(replace(plan, zone_herds=0), point)
    return _least_share(size, guess, lambda herds: passed((herds + 1) / size))


@lru_cache(maxsize=256)
def least_sensitivity(plan: Plan, point: Point) -> float:
    """The lowest sensitivity, in thousandths, at which a point that is `below` would still be."""
    at_least = around_threshold(plan)[1]

    def holds(thousandths: int) -> bool:
        other = replace(plan, sensitivity=thousandths / 1000)
        return other.contrast > 0 and _too_low_for(other, point)(at_least)

    return min(plan.sensitivity, bisect_left(range(1000), True, key=holds) / 1000)


def _could_be_so_high(plan: Plan, point: Point) -> Callable[[float], bool]:
    weaker = _weaker_than(plan, *point)
    return lambda prevalence: 1 - weaker(prevalence) >= plan.alpha * (1 - TIE)


def _too_low_for(plan: Plan, point: Point) -> Callable[[float], bool]:
    no_stronger = _weaker_than(plan, point[0], point[1] + 1)
    return lambda prevalence: no_stronger(prevalence) <= plan.alpha * (1 + TIE)


def _weaker_than(plan: Plan, n: int, x: int) -> Callable[[float], float]:
    """By prevalence, the chance of getting as far as draw `n` with fewer than `x` infested."""
    sizes, counts, log_paths = np.full(x, n), np.arange(x), stopping_points(plan).log_paths_to(n, x)
    logs = log_paths.tolist() if x <= _FEW and not plan.zone_herds else None

    def chance(prevalence: float) -> float:
        apparent = plan.apparent(prevalence)
        if logs is None or not 0 < apparent < 1:
            return float(population(plan, prevalence).chances(sizes, counts, log_paths).sum())
        # Each sync of a settled survey seeks a bound, and numpy is slow on so few terms.
        yes, no = math.log(apparent), math.log1p(-apparent)
        return sum(math.exp(paths + k * yes + (n - k) * no) for k, paths in enumerate(logs))

    return chance


@lru_cache(maxsize=4096)
def _published(plan: Plan, estimate: float) -> Json:
    """The article's own test, from the apparent estimate."""
    points, z = stopping_points(plan), NormalDist().inv_cdf(1 - plan.alpha)
    sd, at_threshold = points.sd(estimate), plan.apparent(plan.threshold)
    return {
        "sd": sd / plan.contrast,
        "upper": plan.corrected(estimate + z * sd),
        "reject": estimate > at_threshold + z * points.sd(at_threshold),
    }


def _least_share(size: int, guess: float, reached: Callable[[int], bool]) -> float:
    """Of the fewest herds at which a condition holds. Each try is slow, so it starts at a guess."""
    low, high, herds, step = 0, size, min(int(guess * size), size - 1), 1
    while low <= herds < high:
        if reached(herds):
            high, herds = herds, herds - step
        else:
            low, herds = herds + 1, herds + step
        step *= 2
    return bisect_left(range(size), True, low, high, key=reached) / size


def _crossing(reached: Callable[[float], bool]) -> float:
    """Where in [0, 1] a condition turns true, by bisection: a solver is slow to import."""
    if reached(0.0):
        return 0.0
    low, high = 0.0, 1.0
    for _ in range(52):
        middle = (low + high) / 2
        low, high = (low, middle) if reached(middle) else (middle, high)
    return high
