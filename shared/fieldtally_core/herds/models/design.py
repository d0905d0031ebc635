"""The plan designer: plans side by side, their cost in visits, and the cheapest that will do."""

from dataclasses import asdict, replace

import numpy as np

from ...arrays import Floats, Integers
from ...records.problems import Json
from ..settings import Plan
from .aims import Aims
from .curves import curve
from .population import population
from .search import cheapest_plan, fixed_sizes
from .settling import ending_points

PREVALENCES = ("low", "threshold", "high", "expected")


def design(settings: Json, wanted: Json) -> Json:
    """`settings` follow `PlanSchema` and `wanted` follows `AimsSchema`. Raises `InputError`.

    `cheapest` is null where no plan within the size limit has the power wanted.

    >>> design({"threshold": 0.05}, {"low": 0, "high": 0.2})["cheapest"]["plan"]["max_herds"]
    59
    """
    plan = Plan.of(settings)
    aims = Aims.of(plan, wanted)
    cheapest = cheapest_plan(plan, aims)
    compared = [replace(plan, stop_at=stop_at) for stop_at in aims.compare]
    costed = costs_of([*compared, cheapest] if cheapest else compared, aims)
    return {
        "plan": asdict(plan),
        "aims": asdict(aims),
        "compared": costed[: len(compared)],
        "cheapest": costed[-1] if cheapest else None,
        "reason": None if cheapest else "no_plan_within_limit",
    }


def costs_of(plans: list[Plan], aims: Aims) -> list[Json]:
    """Each with its power, its visits as it will really stop, and the smallest fixed-size survey
    that is as powerful."""
    ends = [curve(plan, [aims.low, aims.high]) for plan in plans]
    powers = [(low["p_below"], high["p_above"]) for low, high in ends]
    sizes = fixed_sizes(plans[0], aims, *np.max(powers, axis=0))
    costed = []
    for plan, (below, above) in zip(plans, powers, strict=True):
        points = ending_points(plan)
        visits = _visits(plan, points.n, aims)
        prevalences = (aims.low, plan.threshold, aims.high, aims.expected)
        size = sizes.smallest(below, above)
        costed.append(
            {
                "plan": asdict(plan),
                "power_below": below,
                "power_above": above,
                "visits": {
                    name: float((points.chances(population(plan, prevalence)) * visits).sum())
                    for name, prevalence in zip(PREVALENCES, prevalences, strict=True)
                },
                "fixed_size": size,
                "fixed_visits": size and float(_visits(plan, np.array(size), aims)),
            }
        )
    return costed


def _visits(plan: Plan, draws: Integers, aims: Aims) -> Floats:
    """The mean number of different herds among so many draws."""
    if plan.zone_herds or aims.register_size is None:
        return draws.astype(float)
    return aims.register_size * (1 - (1 - 1 / aims.register_size) ** draws)
