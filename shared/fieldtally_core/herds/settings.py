"""The quasi-sequential plan of Vaillant, Argenté and Boulard (1997), and its settings."""

from dataclasses import dataclass, fields
from typing import Any

from marshmallow import validates_schema

from ..protocol import Settings, SettingsSchema
from ..records.fields import Count, Measure, refuse
from ..records.problems import Json

MAX_HERDS = 100_000
"""A hundred times the advised maximum. Time and memory grow in proportion to it."""


class PlanSchema(SettingsSchema):
    min_herds = Count(1, MAX_HERDS, load_default=200)
    max_herds = Count(1, MAX_HERDS, load_default=1000)
    stop_at = Count(1, MAX_HERDS, load_default=2)
    threshold = Measure(0, 1, load_default=0.05)
    batch = Count(1, MAX_HERDS, load_default=1)
    alpha = Measure(1e-6, 0.5, load_default=0.05)
    sensitivity = Measure(0, 1, load_default=1.0)
    specificity = Measure(0, 1, load_default=1.0)

    @validates_schema
    def _possible(self, plan: Json, **_: Any) -> None:
        for name in ("min_herds", "stop_at"):
            if plan[name] > plan["max_herds"]:
                refuse(f"plan_{name}_above_maximum", name, maximum=plan["max_herds"])
        if plan["threshold"] in (0, 1):
            refuse("plan_threshold_at_end", "threshold")
        if plan["alpha"] == 0.5:
            refuse("plan_alpha_is_half", "alpha")
        # The margin keeps rounding from letting through a sum of exactly 1.
        if plan["sensitivity"] + plan["specificity"] <= 1 + 1e-9:
            refuse("plan_count_tells_nothing", "sensitivity")


PLAN_SCHEMA = PlanSchema()


@dataclass(frozen=True)
class Plan(Settings):
    """Observe `min_herds` to `max_herds` draws, and between them stop at `stop_at` infested.

    Build one with `Plan.of`, which checks it.

    >>> Plan.of({"batch": 25}).next_look(310)
    325
    """

    schema = PLAN_SCHEMA

    min_herds: int
    max_herds: int
    stop_at: int
    threshold: float
    batch: int
    alpha: float
    sensitivity: float
    specificity: float

    def next_look(self, position: int) -> int:
        """The first position, from this one on, at which the rule is consulted."""
        batches = max(0, -((self.min_herds - position) // self.batch))
        return min(self.min_herds + batches * self.batch, self.max_herds)

    @property
    def contrast(self) -> float:
        """How much more often an infested herd is found infested than a clean one."""
        return self.sensitivity - (1 - self.specificity)

    def apparent(self, prevalence: float) -> float:
        """The share of herds that counts would find infested."""
        return prevalence * self.contrast + (1 - self.specificity)

    def corrected(self, apparent: float) -> float:
        """The true prevalence behind an apparent one, clipped to [0, 1]."""
        return min(1.0, max(0.0, (apparent - (1 - self.specificity)) / self.contrast))


PLAN_SETTINGS = tuple(field.name for field in fields(Plan))
