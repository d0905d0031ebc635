"""The fit: its mask, its maximum and its intervals, or why there is none."""

import math
from collections.abc import Callable

import numpy as np

from ....arrays import Floats
from ....records.problems import Json
from ...records.positions import are_degrees
from ..normal import Z
from .likelihood import Likelihood, Value
from .survey import Survey, rectangle, surroundings

PARAMETERS = ("D", "g0", "sigma")
_LEAST_RECAPTURES, _FEW_RECAPTURES = 3, 20
_BUFFER_SIGMAS, _SPACING_SIGMAS = 4.0, 0.6
_ROUGH_BUFFER_SIGMAS, _ROUGH_SPACING_SIGMAS = 5.0, 1.5
_MOST_MASKS, _MOST_STEPS = 6, 40
_NUDGE, _LONGEST_STEP = 1e-5, 0.7
_ROUGH, _FINE = 0.05, 0.0008
"""Steps so short end a climb. Newton's method leaves an error of about their square."""
_LARGEST_LOG_SE = 1.5


def analyse_density(
    survey: Survey, buffer: float | None = None, spacing: float | None = None
) -> Json:
    """Plain JSON: `D` per hectare, `g0`, and `sigma` in metres, or None for each and a `reason`.

    Without a `buffer`, the mask reaches four times the sigma of a first, rough fit.
    """
    animals = len(survey.by_animal())
    counts = {"animals": animals, "captures": len(survey.detections), "nights": len(survey.usage)}
    recaptures = len(survey.detections) - animals
    found: Json | str
    if are_degrees(survey.traps):
        found = "degrees"
    elif recaptures < _LEAST_RECAPTURES:
        found = "few_recaptures"
    elif not survey.movement():
        found = "no_movement"
    else:
        with np.errstate(all="ignore"):
            found = _fit(survey, animals, buffer, spacing)
    if isinstance(found, str):
        return {**counts, **dict.fromkeys((*PARAMETERS, "mask")), "reason": found, "warnings": []}
    sigma, mask = found["sigma"]["estimate"], found["mask"]
    doubts = {
        "few_recaptures": recaptures < _FEW_RECAPTURES,
        "narrow_buffer": mask["buffer_m"] < 3 * sigma,
        "coarse_mask": mask["spacing_m"] > sigma,
    }
    return {**counts, **found, "reason": None, "warnings": [c for c in doubts if doubts[c]]}


def _fit(survey: Survey, animals: int, buffer: float | None, spacing: float | None) -> Json | str:
    """Most of the climb is done on coarse masks, which also find how wide the last must be."""
    traps, sigma = np.array(survey.traps), survey.movement()
    width = math.hypot(*np.ptp(traps, axis=0))
    point = np.array([-2.0, math.log(sigma)])
    for _ in range(_MOST_MASKS):
        mask = surroundings(traps, _ROUGH_BUFFER_SIGMAS * sigma, _ROUGH_SPACING_SIGMAS * sigma)
        if mask is None:
            return "mask_too_large"
        point, _ = _climb(Likelihood(survey, mask), point, _ROUGH, math.log(1.5 * sigma))
        before, sigma = sigma, math.exp(point[1])
        if sigma > width:
            return "range_too_wide"
        if 0.7 < sigma / before < 1.4:
            break
    cell = spacing or min(_rounded_up(_SPACING_SIGMAS * sigma), (buffer or math.inf) / 4)
    if buffer:
        mask = rectangle(traps, buffer, cell)
    else:
        mask = surroundings(traps, _rounded_up(_BUFFER_SIGMAS * sigma), cell)
    if mask is None:
        return "mask_too_large"
    point, summit = _climb(Likelihood(survey, mask), point, _FINE, math.log(width))
    found = summit and _estimates(animals, point, *summit)
    laid = {"buffer_m": mask.buffer, "spacing_m": mask.spacing, "points": len(mask.points)}
    return {**found, "mask": laid} if found else "no_maximum"


def _rounded_up(metres: float) -> float:
    """To two figures."""
    decimals = 1 - math.floor(math.log10(metres))
    return float(round(math.ceil(metres * 10.0**decimals) / 10.0**decimals, decimals))


def _climb(
    likelihood: Likelihood, point: Floats, enough: float, most_log_sigma: float
) -> tuple[Floats, tuple[Floats, Value] | None]:
    """Where Newton's method ends, with the curvature and value there if that is a summit."""
    here = likelihood(*point)
    for _ in range(_MOST_STEPS):
        near = [likelihood(*(point + nudge)).slope for nudge in _NUDGE * np.eye(2)]
        change = (here.slope - np.array(near)) / _NUDGE
        if point[1] > most_log_sigma or not np.isfinite(change).all():
            break
        curvature = (change + change.T) / 2
        sizes, axes = np.linalg.eigh(curvature)
        step = axes @ (here.slope @ axes / np.maximum(np.abs(sizes), 1e-8))
        if (length := np.abs(step).max()) < enough:
            here = here._replace(area_ha=here.area_ha * math.exp(here.log_area_slope @ step))
            return point + step, (curvature, here) if sizes[0] > 0 else None
        step *= min(1, _LONGEST_STEP / length)
        while (there := likelihood(*(point + step))).log_likelihood < here.log_likelihood:
            step /= 2
            if np.abs(step).max() < _NUDGE:
                return point, None
        point, here = point + step, there
    return point, None


def _estimates(animals: int, point: Floats, curvature: Floats, value: Value) -> Json | None:
    """Wald intervals on the scale of the links, and secr's standard errors."""
    covariance = np.linalg.inv(curvature)
    of_density = 1 / animals + value.log_area_slope @ covariance @ value.log_area_slope
    se_density, se_g0, se_sigma = np.sqrt([of_density, *np.diag(covariance)]).tolist()
    if not max(se_density, se_sigma) < _LARGEST_LOG_SE:
        return None

    def limits(back: Callable[[float], float], link: float, se: float) -> Json:
        return {"estimate": back(link), "lcl": back(link - Z * se), "ucl": back(link + Z * se)}

    def positive(link: float, se: float) -> Json:
        spread = math.exp(link) * math.sqrt(math.expm1(se**2))
        return {**limits(math.exp, link, se), "se": spread}

    g0 = limits(lambda logit: (1 + math.tanh(logit / 2)) / 2, float(point[0]), se_g0)
    return {
        "D": positive(math.log(animals / value.area_ha), se_density),
        "g0": {**g0, "se": g0["estimate"] * (1 - g0["estimate"]) * se_g0},
        "sigma": positive(float(point[1]), se_sigma),
    }
