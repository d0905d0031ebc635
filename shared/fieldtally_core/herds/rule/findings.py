"""What a survey has found so far, beyond its decision."""

from collections.abc import Sequence

from ...records.problems import Json
from ..settings import Plan
from .decision import INFESTED, UNKNOWN
from .draws import Draw

PREVALENCE_KEYS = ("estimate", "lower", "upper", "provisional", "reason")


def findings(plan: Plan, draws: Sequence[Draw], results: bytes, decision: Json) -> Json:
    """The prevalence, and the herds up to the horizon. `results` has one letter a draw."""
    within = list(zip(draws[: decision["horizon"]], results, strict=False))
    return {
        **_prevalence(plan, decision),
        "herds_visited": len({draw.key for draw, result in within if result != UNKNOWN}),
        "infested_draws": [
            {"position": position, "herd": draw.herd, "village": draw.village}
            for position, (draw, result) in enumerate(within, 1)
            if result == INFESTED
        ],
    }


def _prevalence(plan: Plan, decision: Json) -> Json:
    if decision["status"] == "stop":
        final = {name: decision[name] for name in ("estimate", "lower", "upper")}
        return {**final, "provisional": False, "reason": None}
    # The gap-free run alone: herds reported out of turn are more often infested.
    n = decision["n"]
    return {
        "estimate": plan.corrected(decision["infested"] / n) if n else None,
        "lower": None,
        "upper": None,
        "provisional": True,
        "reason": "not_stopped" if n else "first_draw_unknown",
    }
