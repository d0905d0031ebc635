"""The quasi-sequential plan of Vaillant, Argenté and Boulard (1997), and its settings."""

from dataclasses import dataclass, fields, replace
from typing import Any, Self

from marshmallow import pre_load, validates_schema

from ..protocol import Settings, SettingsSchema
from ..records.fields import Choice, Count, Measure, Text, YesNo, refuse
from ..records.problems import Json

MAX_HERDS = 100_000
"""A hundred times the advised maximum. Time and memory grow in proportion to it."""
MAX_ZONE = 200_000
JUNE_SENSITIVITY = 0.48
"""The article's, for one count of warbles."""


def looked_for_field() -> Text:
    """The study's word for what infests a herd. Blank is warbles, in the reader's language."""
    return Text(40, load_default="")


class SurveySchema(SettingsSchema):
    """A study's settings. A new study's form starts from what is `proposed`, where None is a
    choice that must be made; the defaults are those of the API and the commands."""

    threshold = Measure(0, 1, load_default=0.05)
    sensitivity = Measure(0, 1, load_default=1.0, metadata={"proposed": None})
    specificity = Measure(0, 1, load_default=1.0)
    alpha = Measure(1e-6, 0.5, load_default=0.05)
    min_herds = Count(1, MAX_HERDS, load_default=200)
    max_herds = Count(1, MAX_HERDS, load_default=1000)
    stop_at = Count(1, MAX_HERDS, load_default=2)
    batch = Count(1, MAX_HERDS, load_default=1)
    stop_when = Choice(["settled", "plan"], load_default="plan", metadata={"proposed": "settled"})
    replacement = YesNo(load_default=True, metadata={"proposed": False})
    looked_for = looked_for_field()

    @pre_load
    def _from_a_plan(self, settings: Any, **_: Any) -> Any:
        """So that a designed plan can be sent as a study's settings."""
        if isinstance(settings, dict) and settings.get("zone_herds") == 0:
            return {name: value for name, value in settings.items() if name != "zone_herds"}
        return settings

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


class PlanSchema(SurveySchema):
    """With no register to count, the zone's size is a setting."""

    zone_herds = Count(0, MAX_ZONE, load_default=0)

    @validates_schema
    def _has_a_zone(self, plan: Json, **_: Any) -> None:
        if not plan["replacement"] and not plan["zone_herds"]:
            refuse("plan_needs_zone_herds", "zone_herds")


SURVEY_SCHEMA, PLAN_SCHEMA = SurveySchema(), PlanSchema()


@dataclass(frozen=True)
class Plan(Settings):
    """Observe `min_herds` to `max_herds` draws, and between them stop at `stop_at` infested.

    Build one with `Plan.of`, which checks it.

    >>> Plan.of({"batch": 25}).next_look(310)
    325
    >>> Plan.of({"zone_herds": 300}).max_herds
    300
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
    stop_when: str = "plan"
    """Or `settled`: as soon as no visit could change the verdict."""
    zone_herds: int = 0
    """The herds drawn from, without replacement. 0 is with replacement."""

    @classmethod
    def of(cls, settings: Json) -> Self:
        plan = super().of(settings)
        return plan.within(plan.zone_herds) if plan.zone_herds else plan

    def within(self, zone_herds: int) -> Self:
        """Drawn without replacement from so many herds, which no limit then exceeds."""
        limits: Json = {name: min(getattr(self, name), zone_herds) for name in PLAN_SIZES}
        return replace(self, zone_herds=zone_herds, **limits)

    def next_look(self, position: int) -> int:
        """The first position, from this one on, at which the rule is consulted."""
        batches = max(0, -((self.min_herds - position) // self.batch))
        return min(self.min_herds + batches * self.batch, self.max_herds)

    def last_look(self, position: int) -> int:
        """The last one up to this position, which is short of `max_herds`; -1 if there is none."""
        past = position - self.min_herds
        return position - past % self.batch if past >= 0 else -1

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
PLAN_SIZES = ("min_herds", "max_herds", "stop_at")
