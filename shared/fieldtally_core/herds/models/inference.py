"""What a stopped survey says of the prevalence, and how a plan behaves before any visit."""

from collections.abc import Callable, Iterable
from functools import lru_cache
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from ...records.fields import Measure, StrictSchema, load
from ...records.problems import Json
from ..settings import Plan
from .stopping import stopping_points

# A tail that equals alpha but for rounding is taken to equal it.
TIE = 1e-9


class Conclusion(NamedTuple):
    """On the scale of the true prevalence. The last three are the article's own test."""

    verdict: str
    estimate: float
    lower: float
    upper: float
    normal_sd: float
    normal_upper: float
    normal_reject: bool

    def to_json(self) -> Json:
        return {
            "verdict": self.verdict,
            "estimate": self.estimate,
            "lower": self.lower,
            "upper": self.upper,
            "published": {
                "sd": self.normal_sd,
                "upper": self.normal_upper,
                "reject": self.normal_reject,
            },
        }


@lru_cache(maxsize=4096)
def conclude(plan: Plan, n: int, infested: int) -> Conclusion:
    """The estimate, one-sided exact bounds and verdict at one of the plan's stopping points."""
    points = stopping_points(plan)
    rank = points.rank(n, infested)
    above, below = verdict_ranks(plan)
    lower = _crossing(lambda at: points.chances(at)[: rank + 1].sum() >= plan.alpha)
    upper = _crossing(lambda at: points.chances(at)[rank:].sum() <= plan.alpha)
    estimate = float(points.estimate[rank])
    sd = points.sd(estimate)
    return Conclusion(
        verdict="above" if rank < above else "below" if rank >= below else "inconclusive",
        estimate=plan.corrected(estimate),
        lower=plan.corrected(lower),
        upper=plan.corrected(upper),
        normal_sd=sd / plan.contrast,
        normal_upper=plan.corrected(estimate + normal_margin(plan, estimate)),
        normal_reject=estimate > normal_limit(plan),
    )


def verdict_ranks(plan: Plan) -> tuple[int, int]:
    """Points ranked before the first number are `above`; those from the second on, `below`.

    A bound lies beyond the threshold exactly when its tail, at the threshold, is under alpha.
    """
    chances = stopping_points(plan).chances(plan.apparent(plan.threshold))
    above = np.count_nonzero(chances.cumsum() < plan.alpha * (1 - TIE))
    below = np.count_nonzero(chances[::-1].cumsum() <= plan.alpha * (1 + TIE))
    return int(above), len(chances) - int(below)


def normal_margin(plan: Plan, apparent: float) -> float:
    return NormalDist().inv_cdf(1 - plan.alpha) * stopping_points(plan).sd(apparent)


def normal_limit(plan: Plan) -> float:
    """The apparent estimate above which the article's test rejects."""
    at_threshold = plan.apparent(plan.threshold)
    return at_threshold + normal_margin(plan, at_threshold)


class _PrevalenceSchema(StrictSchema):
    prevalence = Measure(0, 1)


_PREVALENCE = _PrevalenceSchema()


def curve(plan: Plan, prevalences: Iterable[float]) -> list[Json]:
    """The expected number of draws, the estimate's sd and each verdict's chance, by prevalence.

    >>> plan = Plan.of({"threshold": 0.01})
    >>> round(curve(plan, [0.005])[0]["expected_herds"])
    411
    """
    points = stopping_points(plan)
    above, below = verdict_ranks(plan)
    rows = []
    for prevalence in prevalences:
        row = load(_PREVALENCE, {"prevalence": prevalence})
        apparent = plan.apparent(prevalence)
        chances = points.chances(apparent)
        chances /= chances.sum()
        row["expected_herds"] = float((chances * points.n).sum())
        row["sd"] = points.sd(apparent) / plan.contrast
        row["p_above"] = min(1.0, float(chances[:above].sum()))
        row["p_below"] = min(1.0, float(chances[below:].sum()))
        rows.append(row)
    return rows


def _crossing(reached: Callable[[float], bool]) -> float:
    """Where in [0, 1] a condition turns true, by bisection: a solver is slow to import."""
    low, high = 0.0, 1.0
    for _ in range(52):
        middle = (low + high) / 2
        low, high = (low, middle) if reached(middle) else (middle, high)
    return low if low == 0 else high
