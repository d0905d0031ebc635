"""What a coordinator wants of a plan."""

from dataclasses import dataclass
from typing import Self

from ...records.fields import Count, Items, Measure, StrictSchema, load
from ...records.problems import InputError, Json
from ..settings import MAX_HERDS, Plan

MAX_COMPARED = 6


class AimsSchema(StrictSchema):
    """The fields of `Aims`. Those with no default here take one from the plan."""

    compare = Items(Count(1, MAX_HERDS), MAX_COMPARED)
    low = Measure(0, 1)
    high = Measure(0, 1)
    power_below = Measure(0.01, 0.9999, load_default=0.9)
    power_above = Measure(0.01, 0.9999, load_default=0.9)
    expected = Measure(0, 1)
    least_herds = Count(1, MAX_HERDS, load_default=1)
    register_size = Count(1, 100_000_000)


AIMS_SCHEMA = AimsSchema()


@dataclass(frozen=True)
class Aims:
    compare: list[int]
    """The values of `stop_at` to set side by side."""
    low: float
    """A prevalence that should get the verdict `below`, with a chance of `power_below`."""
    high: float
    """One that should get `above`, with a chance of `power_above`."""
    power_below: float
    power_above: float
    expected: float
    """The prevalence at which the cost is to be least."""
    least_herds: int
    """A floor on `min_herds`, to keep the estimate precise."""
    register_size: int | None = None

    @classmethod
    def of(cls, plan: Plan, wanted: Json) -> Self:
        """Raises `InputError`."""
        aims = load(AIMS_SCHEMA, wanted)
        around = range(max(1, plan.stop_at - 2), plan.max_herds + 1)[:5]
        aims["compare"] = sorted(set(aims.get("compare") or around))
        aims.setdefault("low", plan.threshold / 5)
        aims.setdefault("high", min(2 * plan.threshold, (1 + plan.threshold) / 2))
        aims.setdefault("expected", aims["low"])
        if aims["compare"][-1] > plan.max_herds:
            raise InputError("plan_stop_at_above_maximum", "compare", maximum=plan.max_herds)
        if aims["low"] >= plan.threshold:
            raise InputError("aim_low_not_below", "low", threshold=plan.threshold)
        if aims["high"] <= plan.threshold:
            raise InputError("aim_high_not_above", "high", threshold=plan.threshold)
        return cls(**aims)
