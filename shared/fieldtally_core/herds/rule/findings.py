"""What a survey has found so far, beyond its decision."""

from collections.abc import Sequence

from ...records.problems import Json
from ..models.inference import least_sensitivity
from ..settings import Plan
from .decision import INFESTED, UNKNOWN, bounds, end_if_clean, extremes, known_share
from .draws import Draw

PREVALENCE_KEYS = ("estimate", "lower", "upper", "provisional", "reason")


def findings(
    plan: Plan, draws: Sequence[Draw], results: bytes, decision: Json, closed: bool = False
) -> Json:
    """The prevalence, and the herds up to the horizon. `results` has one letter a draw."""
    within = list(zip(draws[: decision["horizon"]], results, strict=False))
    verdict = decision["settled"] and decision["settled"]["verdict"]
    holds = least_sensitivity(plan, extremes(plan, results)[1]) if verdict == "below" else None
    left = within[: end_if_clean(plan, results)]
    return {
        **prevalence(plan, results, decision, closed),
        "verdict": verdict,
        "counted_share": known_share(plan, results[: decision["horizon"]]),
        "last_counted": len(results[: decision["horizon"]].rstrip(b"?")),
        "least_sensitivity": holds,
        "zone_herds": plan.zone_herds,
        "herds_visited": len({draw.key for draw, result in within if result != UNKNOWN}),
        "visits_if_clean": len({draw.key for draw, result in left if result == UNKNOWN}),
        "infested_draws": [
            {"position": position, "herd": draw.herd, "village": draw.village}
            for position, (draw, result) in enumerate(within, 1)
            if result == INFESTED
        ],
    }


def prevalence(plan: Plan, results: bytes, decision: Json, closed: bool) -> Json:
    if decision["status"] == "stop" and not decision.get("provisional"):
        final = {name: decision[name] for name in ("estimate", "lower", "upper")}
        return {**final, "provisional": False, "reason": None}
    if decision["status"] == "stop" or closed:
        estimate = known_share(plan, results[: decision["horizon"]])
        reason = "first_draw_unknown" if estimate is None else "not_stopped"
        return {
            "estimate": estimate,
            **bounds(plan, *extremes(plan, results)),
            "provisional": True,
            "reason": reason,
        }
    # The gap-free run alone: herds reported out of turn are more often infested.
    n = decision["n"]
    return {
        "estimate": plan.corrected(decision["infested"] / n) if n else None,
        "lower": None,
        "upper": None,
        "provisional": True,
        "reason": "not_stopped" if n else "first_draw_unknown",
    }
