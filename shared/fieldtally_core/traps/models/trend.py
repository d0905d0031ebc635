"""A year's abundance from those of its sessions and blocks, and the trend over the years."""

import math
from collections.abc import Sequence

import numpy as np

from ...records.problems import Json
from .normal import Z

LEAST_YEARS = 3
FIGURES = ("estimate", "lower", "upper")
_LEAST_LOG_SE = 0.02
"""Where every animal was surely caught, an interval has no width."""
_LEAST_SCATTER = 0.25
"""Years that lie on a line by luck still scatter by this share of their stated variance."""


def added(blocks: Sequence[Json]) -> Json:
    """The distances to each limit add as independent errors do (Zou and Donner, 2008)."""
    total = sum(block["estimate"] for block in blocks)
    below, above = (
        math.hypot(*(block[end] - block["estimate"] for block in blocks)) for end in FIGURES[1:]
    )
    return {"estimate": total, "lower": total - below, "upper": total + above}


def averaged(sessions: Sequence[Json]) -> Json:
    """Weighted by precision. The limits are averaged too: the sessions' errors are much alike."""
    weights = [_log_se(session) ** -2 for session in sessions]
    return {
        name: float(np.average([session[name] for session in sessions], weights=weights))
        if len(sessions) > 1
        else sessions[0][name]
        for name in FIGURES
    }


def trend(years: Sequence[Json]) -> Json:
    """The change a calendar year, as a share, by a weighted regression of log abundance.

    A year's variance is its own plus that between years (DerSimonian and Laird, 1986). The interval
    is Student's, from the scatter about the line (Knapp and Hartung, 2003).
    """
    from scipy.special import stdtrit

    used: Json = {"years": [year["year"] for year in years]}
    if len(years) < LEAST_YEARS:
        blank = dict.fromkeys((*FIGURES, "animals_a_year", "verdict", "middle"))
        return {**used, **blank, "reason": "too_few_years"}
    times, freedom = np.array(used["years"], dtype=float), len(years) - 2
    logs = np.log([year["estimate"] for year in years])
    variances = np.array([_log_se(year) ** 2 for year in years])
    between = 0.0
    for _ in range(2):
        weights = 1 / (variances + between)
        centre, level = np.average(times, weights=weights), np.average(logs, weights=weights)
        spread = weights @ (times - centre) ** 2
        slope = weights @ ((times - centre) * logs) / spread
        scatter = weights @ (logs - level - slope * (times - centre)) ** 2
        leverage = weights / weights.sum() + weights * (times - centre) ** 2 / spread
        between = max(0.0, (scatter - freedom) / (weights @ (1 - leverage)))
    reach = stdtrit(freedom, 0.975) * math.sqrt(max(scatter / freedom, _LEAST_SCATTER) / spread)
    estimate, lower, upper = (math.expm1(slope + side * reach) for side in (0, -1, 1))
    return {
        **used,
        "estimate": estimate,
        "lower": lower,
        "upper": upper,
        "animals_a_year": float(slope) * math.exp(level),
        "verdict": "falling" if upper < 0 else "rising" if lower > 0 else "unclear",
        "middle": {"year": float(centre), "animals": math.exp(level)},
        "reason": None,
    }


def _log_se(found: Json) -> float:
    return max(math.log(found["upper"] / found["lower"]) / (2 * Z), _LEAST_LOG_SE)
