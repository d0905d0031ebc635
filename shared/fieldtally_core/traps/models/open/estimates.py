"""From a peak to phi, p, f and lambda: their variances, and which of them the data can support."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit

from ....arrays import Floats, Mask
from ....records.problems import Json
from ..normal import Z
from .fitting import LARGEST_LINK, Peak
from .models import Family, Model

_NEAR_BOUNDARY = 0.001
# A direction with less information than this has a standard error above 300 on the link scale.
_NO_INFORMATION = 1e-5
_PROBABILITIES = ("phi", "p")


class Estimates(NamedTuple):
    """One parameter. Each array has the shape (strata, occasions or intervals)."""

    value: Floats
    variance: Floats
    boundary: Mask
    confounded: Mask


class _Rates(NamedTuple):
    value: Floats
    log_slopes: Floats
    """Of the logit, or for f and lambda of the logarithm, by each coefficient."""
    scale: Floats
    """The value's derivative by that logit or logarithm."""


def redundant_directions(family: Family, model: Model) -> tuple[Floats, Floats]:
    """A generic point, and the directions there that change no history's probability."""
    flat = np.ones(len(family.intervals) + 1)
    point = model.closest_to(family.links_for(0.7 * flat, 0.5 * flat, 0.3 * flat))
    point = point + 0.5 * np.sin(np.arange(1.0, model.columns + 1) ** 2)
    slopes = (
        family.cell_slopes(model.design @ point, family.counts, family.intervals) @ model.design
    )
    _, sizes, directions = np.linalg.svd(np.linalg.qr(slopes.reshape(-1, model.columns), mode="r"))
    return point, directions[(sizes > 1e-10 * sizes[0]).sum() :].T


def estimate(
    family: Family, model: Model, peaks: Sequence[Peak], c_hat: float
) -> tuple[int, dict[str, Estimates]]:
    """The number of parameters that the model can tell apart, and its estimates."""
    point, redundant = redundant_directions(family, model)
    generic = _rates(family, model, point)
    information, axes = np.linalg.eigh(-peaks[0].hessian)
    informed = information > _NO_INFORMATION
    informed[: redundant.shape[1]] = False
    root_covariance = axes[:, informed] * np.sqrt(c_hat / information[informed])
    rates, *tied = (_rates(family, model, peak.coefficients) for peak in peaks)

    found: dict[str, Estimates] = {}
    for name, (value, slopes, scale) in rates.items():
        usual = _over_usual_interval(family, name, value)
        if name == "lambda":
            boundary = found["phi"].boundary | found["f"].boundary
        else:
            boundary = at_boundary(family, name, value)
        confounded = _moves(generic[name].log_slopes, redundant, 1e-6)
        # Sparse data confound more: the peak is then a ridge, or one of several as high.
        confounded |= _moves(slopes, axes[:, ~informed], 0.01) & ~boundary
        for other in tied:
            rival = _over_usual_interval(family, name, other[name].value)
            confounded |= ~np.isclose(rival, usual, rtol=0.02, atol=0.02)
        if name == "lambda":
            confounded |= boundary & (found["phi"].confounded | found["f"].confounded)
        variance = np.where(boundary, 0, scale**2 * ((slopes @ root_covariance) ** 2).sum(axis=-1))
        found[name] = Estimates(value, variance, boundary & ~confounded, confounded)
    return model.columns - redundant.shape[1], found


def at_boundary(family: Family, name: str, value: Floats) -> Mask:
    usual = _over_usual_interval(family, name, value)
    return (usual < _NEAR_BOUNDARY) | ((usual > 1 - _NEAR_BOUNDARY) & (name in _PROBABILITIES))


def describe(name: str, estimates: Estimates, **more: Floats) -> list[Json]:
    """For each stratum, parallel lists with 95% limits formed on the link scale."""
    value, variance, boundary, confounded = estimates
    se = np.sqrt(variance)
    with np.errstate(all="ignore"):
        if name in _PROBABILITIES:
            reach = Z * se / (value * (1 - value))
            lower, upper = expit(logit(value) - reach), expit(logit(value) + reach)
        else:
            lower, upper = value * np.exp(-Z * se / value), value * np.exp(Z * se / value)
    unsure = boundary | confounded
    columns = {
        "estimate": listed(value, confounded),
        "se": listed(se, unsure),
        "lcl": listed(lower, unsure),
        "ucl": listed(upper, unsure),
        "status": np.where(confounded, "confounded", np.where(boundary, "boundary", "ok")).tolist(),
        **{key: listed(numbers, np.False_) for key, numbers in more.items()},
    }
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def listed(numbers: Floats, withheld: Mask | np.bool_) -> list[list[float | None]]:
    cells = numbers.astype(object)
    cells[withheld | ~np.isfinite(numbers)] = None
    return list(cells.tolist())


def _moves(slopes: Floats, directions: Floats, least: float) -> Mask:
    return np.asarray((np.abs(slopes @ directions) > least).any(axis=-1))


def _over_usual_interval(family: Family, name: str, value: Floats) -> Floats:
    if name == "p":
        return value
    if name == "f":
        return value * family.usual_interval
    with np.errstate(over="ignore"):
        return value**family.usual_interval


def _rates(family: Family, model: Model, coefficients: Floats) -> dict[str, _Rates]:
    links = np.clip(model.design @ coefficients, -LARGEST_LINK, LARGEST_LINK)
    rates = {}
    for name, place in family.places.items():
        link = links[:, place]
        value = expit(link) if name in _PROBABILITIES else np.exp(link)
        scale = value * expit(-link) if name in _PROBABILITIES else value
        rates[name] = _Rates(value, model.design[:, place], scale)
    if "f" in rates:
        growth = rates["phi"].value + rates["f"].value
        phi, f = (
            (part.scale / growth)[..., None] * part.log_slopes
            for part in (rates["phi"], rates["f"])
        )
        rates["lambda"] = _Rates(growth, phi + f, growth)
    return rates
