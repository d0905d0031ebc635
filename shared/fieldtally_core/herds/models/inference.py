"""What a stopped survey says of the prevalence: its verdict, bounds and estimate."""

import math
from bisect import bisect_left
from dataclasses import replace
from functools import lru_cache
from statistics import NormalDist

from ...records.problems import Json
from ..settings import Plan
from .population import around_threshold
from .stopping import stopping_points
from .tails import ByPrevalence, chance_of_paths

# A tail that equals alpha but for rounding is taken to equal it.
TIE = 1e-9
_STEPS = 2**52
"""With replacement, a bound is a multiple of one over this."""
_MOST_GUESSES = 12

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
        ranks, True, key=lambda rank: _could_be_so_high(plan, points.at(rank), at_most)
    )
    below = bisect_left(
        ranks, True, above, key=lambda rank: _too_low_for(plan, points.at(rank), at_least)
    )
    return above, below


@lru_cache(maxsize=4096)
def lower_bound(plan: Plan, point: Point) -> float:
    """The least prevalence at which this rank or a higher has a chance of alpha."""
    steps = plan.zone_herds or _STEPS
    return min(_first_step(plan, *point, _sure(plan)), steps) / steps


@lru_cache(maxsize=4096)
def upper_bound(plan: Plan, point: Point) -> float:
    """The greatest prevalence at which this rank or a lower has more than that chance."""
    too_high = _first_step(plan, point[0], point[1] + 1, _unlikely(plan))
    if plan.zone_herds:
        return max(0, too_high - 1) / plan.zone_herds
    return min(too_high, _STEPS) / _STEPS


@lru_cache(maxsize=256)
def least_sensitivity(plan: Plan, point: Point) -> float:
    """The lowest sensitivity, in thousandths, at which a point that is `below` would still be."""
    at_least = around_threshold(plan)[1]

    def holds(thousandths: int) -> bool:
        other = replace(plan, sensitivity=thousandths / 1000)
        return other.contrast > 0 and _too_low_for(other, point, at_least)

    return min(plan.sensitivity, bisect_left(range(1000), True, key=holds) / 1000)


def _sure(plan: Plan) -> float:
    return 1 - plan.alpha * (1 - TIE)


def _unlikely(plan: Plan) -> float:
    return plan.alpha * (1 + TIE)


def _could_be_so_high(plan: Plan, point: Point, prevalence: float) -> bool:
    return _weaker_than(plan, *point)(prevalence) <= _sure(plan)


def _too_low_for(plan: Plan, point: Point, prevalence: float) -> bool:
    return _weaker_than(plan, point[0], point[1] + 1)(prevalence) <= _unlikely(plan)


def _weaker_than(plan: Plan, n: int, x: int) -> ByPrevalence:
    """The chance of getting as far as draw `n` with fewer than `x` infested."""
    return chance_of_paths(plan, n, stopping_points(plan).log_paths_to(n, x))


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


def _first_step(plan: Plan, n: int, x: int, level: float) -> int:
    """The least prevalence at which `_weaker_than` is down to `level`, in herds of the zone or in
    `_STEPS`. One more than all of them, if there is none.

    The guesses only save time: whatever they are, the bracket closes on the same step.
    """
    if not x:
        return 0
    weaker, steps = _weaker_than(plan, n, x), plan.zone_herds or _STEPS
    # Wilson and Hilferty's approximation of the bound of a Poisson mean.
    mean = x * (1 - 1 / (9 * x) - NormalDist().inv_cdf(level) / (3 * math.sqrt(x))) ** 3
    guess = steps * plan.corrected(-math.expm1(-mean / n))
    low, high = 0, steps + 1
    tried: list[tuple[int, float]] = []
    while low < high:
        step = min(max(low, math.ceil(guess)), high - 1)
        chance = weaker(step / steps)
        low, high = (low, step) if chance <= level else (step + 1, high)
        tried.append((step, math.log(chance / level) if chance > 0 else -math.inf))
        guess = _secant(tried)
        if len(tried) >= _MOST_GUESSES or not low - 1 <= guess <= high:
            guess = (low + high) // 2
    return low


def _secant(tried: list[tuple[int, float]]) -> float:
    """Where the line through the last two tries meets zero, or NaN."""
    step, gap = tried[-1]
    if len(tried) == 1:
        # Near a usual upper bound, the chance falls as about the fourth power of the prevalence.
        return step * (1 + gap / 4)
    before, earlier = tried[-2]
    return step - gap * (step - before) / (gap - earlier) if gap != earlier else math.nan
