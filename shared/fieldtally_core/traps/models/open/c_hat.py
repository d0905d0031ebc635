"""The median c-hat: the overdispersion at which half of simulated studies fit worse than ours."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.special import expit, log_expit

from ....arrays import Floats, Indices
from ....records.histories import Histories
from ....records.problems import Json, Problem
from ..newton import Surface, maximise
from .estimates import redundant_directions
from .fitting import Climb, climb_all, fit_family, opposed_starts
from .models import Family, Model
from .sample import Sample
from .tally import Animals, saturated, tally

_GRID = (1.0, 1.25, 1.5, 1.75, 2.0, 2.25, 2.5)
_FURTHER = (3.0, 3.5, 4.0, 5.0, 6.0, 8.0, 10.0)
_REPLICATES = 200
_BETWEEN_REPORTS = 50


def median_c_hat(
    histories: Histories,
    intervals: Sequence[float] | None = None,
    seed: int = 0,
    progress: Callable[[float], None] = lambda share: None,
) -> Json:
    """`c_hat` is the value to use: the estimate, or 1 if that is lower or there is none.

    `progress` is told the share done, from 0 to 1. The same seed gives the same result.
    """
    sample = Sample.of(histories, intervals)
    found = _simulated(sample, seed, progress) if not sample.obstacle else _refusal(sample.obstacle)
    progress(1.0)
    return found | {"seed": seed, "c_hat": max(1.0, found["estimate"] or 1.0)}


def _simulated(sample: Sample, seed: int, progress: Callable[[float], None]) -> Json:
    family = sample.cjs()
    model = family.models[-1]
    peak = fit_family(family)[model][0]
    parameters = model.columns - redundant_directions(family, model)[1].shape[1]
    observed = _deviance_per_df(sample.animals, peak.log_likelihood, parameters)
    if observed is None:
        return _refusal(Problem("open_c_hat_no_df"))

    generator, links = np.random.default_rng(seed), model.design @ peak.coefficients
    grid: list[float] = []
    kept: list[int] = []
    worse: list[int] = []
    for c in (*_GRID, *_FURTHER):
        if c in _FURTHER and worse[-1] >= 0.75 * kept[-1]:
            break
        ratios: list[float] = []
        for done in range(0, _REPLICATES, _BETWEEN_REPORTS):
            # The last twentieth is for the further grid, which is seldom needed.
            steps = len(grid) + done / _REPLICATES
            progress(float(np.interp(steps, [0, len(_GRID), len(_GRID + _FURTHER)], [0, 0.95, 1])))
            studies = [_simulate(sample, links, c, generator) for _ in range(_BETWEEN_REPORTS)]
            ratios += _refitted(family, model, parameters, studies)
        grid.append(c)
        kept.append(len(ratios))
        worse.append(sum(ratio > observed for ratio in ratios))
    return {
        **_median(np.array(grid), np.array(kept, float), np.array(worse, float)),
        "model": model.name,
        "observed_deviance_c_hat": observed,
        "grid": grid,
        "replicates_per_point": _REPLICATES,
        "share_above_observed": [w / n if n else None for w, n in zip(worse, kept, strict=True)],
        "discarded": len(grid) * _REPLICATES - sum(kept),
    }


def _refusal(reason: Problem) -> Json:
    status = reason.code.removeprefix("open_").removeprefix("c_hat_")
    return {"status": status, "reason": reason.to_json(), "estimate": None, "monte_carlo_se": None}


def _deviance_per_df(animals: Animals, log_likelihood: float, parameters: int) -> float | None:
    best_possible = saturated(animals)
    df = best_possible.parameters - parameters
    return (-2 * log_likelihood - best_possible.neg2_log_likelihood) / df if df > 0 else None


def _refitted(family: Family, model: Model, parameters: int, studies: list[Animals]) -> list[float]:
    starts = model.closest_to(opposed_starts(family))
    tallies = [tally(study, len(model.design)) for study in studies]
    climbs = [Climb(model, start, counts) for counts in tallies for start in starts]
    heights = np.array([peak.log_likelihood for peak in climb_all(family, climbs)])
    ratios = (
        _deviance_per_df(study, height, parameters)
        for study, height in zip(
            studies, heights.reshape(len(studies), -1).max(axis=1).tolist(), strict=True
        )
    )
    return [ratio for ratio in ratios if ratio is not None]


def _simulate(sample: Sample, links: Floats, c: float, generator: np.random.Generator) -> Animals:
    """The same cohorts, released anew in clusters whose members share one history."""
    counts, occasions = sample.counts, len(sample.intervals) + 1
    cohort, sizes = _clusters(counts.new.ravel().astype(np.intp), c, generator)
    stratum, first = np.divmod(cohort, occasions)
    phi, p = np.split(expit(links), 2, axis=1)
    marked = np.arange(occasions) > first[:, None]
    survives, seen, kept = generator.random((3, len(cohort), occasions))

    alive = np.ones_like(marked)
    alive[:, 1:] = ~marked[:, 1:] | (survives[:, 1:] < (phi**sample.intervals)[stratum])
    caught = np.arange(occasions) == first[:, None]
    caught[:, 1:] |= (marked & alive.cumprod(axis=1, dtype=bool))[:, 1:] & (
        seen[:, 1:] < p[stratum]
    )
    captures = (counts.new + counts.recaptured).sum(axis=0)
    removed = caught & (kept >= counts.released.sum(axis=0) / np.maximum(captures, 1))
    caught[:, 1:] &= removed.cumsum(axis=1)[:, :-1] == 0
    return Animals(
        *(np.repeat(part, sizes, axis=0) for part in (caught, removed.any(axis=1), stratum))
    )


def _clusters(
    cohorts: Indices, c: float, generator: np.random.Generator
) -> tuple[Indices, Indices]:
    """Each cluster's cohort and size. A share c - floor(c) of animals is in the larger clusters."""
    small, share = int(c), c % 1
    large_chance = share * small / (small + 1 - share)
    cohort = np.repeat(np.arange(len(cohorts)), cohorts)
    sizes = small + (generator.random(len(cohort)) < large_chance)
    before = sizes.cumsum() - sizes
    before -= before[(cohorts.cumsum() - cohorts)[cohort]]
    # The last cluster of a cohort takes what is left, and those after it are empty.
    sizes = np.minimum(sizes, cohorts[cohort] - before)
    return cohort[sizes > 0], sizes[sizes > 0]


def _median(grid: Floats, kept: Floats, worse: Floats) -> Json:
    """Where a logistic regression of fitting worse on c crosses one half."""
    if kept[0] < _REPLICATES / 2:
        return _refusal(Problem("open_c_hat_no_df"))
    if worse[0] >= 0.95 * kept[0]:
        return _refusal(Problem("open_c_hat_below_grid"))
    if not (worse > kept / 2).any():
        return _refusal(
            Problem("open_c_hat_above_grid", params={"c_hat": float(grid[kept > 0][-1])})
        )
    design = np.column_stack([np.ones(len(grid)), grid])
    # In a large study the outcome can jump from none to all, and the slope must stay finite.
    penalty = np.diag([0, 1e-3])

    def surface_at(points: Floats, _: Indices) -> Surface:
        logits = design @ points[0]
        value = worse @ log_expit(logits) + (kept - worse) @ log_expit(-logits)
        gradient = design.T @ (worse - kept * expit(logits)) - penalty @ points[0]
        hessian = -(design.T * kept * expit(logits) * expit(-logits)) @ design - penalty
        return Surface(value - (points @ penalty @ points[0]) / 2, gradient[None], hessian[None])

    summit = maximise(surface_at, np.zeros((1, 2)))
    (intercept, slope), covariance = summit.point[0], np.linalg.inv(-summit.hessian[0])
    if slope < 2 * np.sqrt(covariance[1, 1]) and worse[-1] / max(kept[-1], 1) < 0.95:
        return _refusal(Problem("open_c_hat_no_df"))
    estimate = -intercept / slope
    if estimate <= 0:
        return _refusal(Problem("open_c_hat_below_grid"))
    direction = np.array([1, estimate]) / slope
    se = float(np.sqrt(direction @ covariance @ direction))
    return {"status": "ok", "reason": None, "estimate": float(estimate), "monte_carlo_se": se}
