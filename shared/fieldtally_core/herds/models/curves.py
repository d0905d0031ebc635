"""How a plan behaves before any visit."""

import math
from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache

from ...records.fields import Measure, StrictSchema, load
from ...records.problems import Json
from ..settings import Plan
from .inference import verdict_ranks
from .population import Finite, around_threshold, population
from .settling import settling_points
from .stopping import stopping_points


class _PrevalenceSchema(StrictSchema):
    prevalence = Measure(0, 1)


_PREVALENCE = _PrevalenceSchema()


def curve(plan: Plan, prevalences: Iterable[float]) -> list[Json]:
    """By prevalence: the mean draws to the plan's own stop and until the verdict is settled, the
    estimate's sd, and each verdict's chance.

    >>> (row,) = curve(Plan.of({"threshold": 0.01}), [0.005])
    >>> round(row["expected_herds"]), round(row["expected_herds_settled"])
    (411, 338)
    """
    stopping, settling = stopping_points(plan), settling_points(plan)
    above, below = verdict_ranks(plan)
    rows = []
    for prevalence in prevalences:
        row = load(_PREVALENCE, {"prevalence": prevalence})
        herds = population(plan, prevalence)
        chances = stopping.points.chances(herds)
        variance = chances @ (stopping.estimate - herds.apparent) ** 2
        row["expected_herds"] = float(chances @ stopping.n)
        row["expected_herds_settled"] = float(settling.chances(herds) @ settling.n)
        row["sd"] = math.sqrt(variance) / plan.contrast
        row["p_above"] = min(1.0, float(chances[:above].sum()))
        row["p_below"] = min(1.0, float(chances[below:].sum()))
        rows.append(row)
    return rows


@lru_cache(maxsize=64)
def risks_with_replacement(plan: Plan, size: int) -> tuple[float, float]:
    """The worst chances of a wrong `above` and a wrong `below`, in a register of `size` herds.

    A herd drawn twice shares one imperfect count, so the draws are independent only given the
    number of herds that would count positive.
    """
    points, (above, below) = stopping_points(plan), verdict_ranks(plan)

    def risk(prevalence: float, ranks: slice) -> float:
        zone = Finite(size, round(prevalence * size), plan.sensitivity, plan.specificity)
        positives, weights = zone.positives(size * plan.max_herds // (size + plan.max_herds) + 1)
        return float(weights @ [points.chances(some / size)[ranks].sum() for some in positives])

    at_most, at_least = around_threshold(replace(plan, zone_herds=size))
    return risk(at_most, slice(above)), risk(at_least, slice(below, None))
