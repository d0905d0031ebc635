"""The advice as one plain sentence."""

import math

from ..language import Translator
from ..problems import Json
from .settings import Plan


def summary(plan: Plan, decision: Json, t: Translator) -> str:
    advice = t(
        f"traps.advice.{decision['reason']}",
        count=decision["awaited" if decision["reason"].endswith("awaited") else "nights"],
        least=plan.min_nights,
    )
    if decision["estimate"] is None:
        return advice
    about = t(
        "traps.about",
        estimate=t.number(round_half_up(decision["estimate"])),
        lower=t.number(math.floor(decision["lower"])),
        upper=t.number(math.ceil(decision["upper"])),
    )
    return f"{advice} {about}"


def round_half_up(animals: float) -> int:
    """As the tablet does. The estimate often ends in a half."""
    return math.floor(animals + 0.5)
