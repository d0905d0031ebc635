"""The Link-Barker (2005) likelihood: Cormack-Jolly-Seber, times that of the first captures.

`links` has the shape (fits, 1, 3k - 2): the logits of phi, the logits of p from the first occasion,
then the logarithms of f. The missing datum is the occasion on which an animal joined.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import log_softmax

from ....arrays import Floats, Indices
from ..newton import Surface
from . import cjs
from .cjs import LogChance, add_to_diagonal, log_chance, log_miss, running_total, score_covariance
from .tally import Tally


class _FirstCaptures(NamedTuple):
    log_share: Floats
    """Of the animals ever caught, those first caught on each occasion."""
    slopes: Floats
    """Of the logarithm of their expected number."""
    joined: Floats
    """[j, b]: the chance that an animal first caught at j joined at b."""
    join_slopes: Floats
    growth: LogChance
    """(lambda / phi) ** interval, with derivatives by log(f / phi)."""
    recruits: LogChance
    """That, less one."""


def surface(links: Floats, counts: Tally, intervals: Floats) -> Surface:
    steps = len(intervals)
    phi, p = log_chance(links[..., :steps]), links[..., steps:-steps]
    first = _first_captures(links, intervals)
    share, total = np.exp(first.log_share), counts.new.sum(axis=-1, keepdims=True)
    excess = counts.new - total * share
    value = (counts.new * first.log_share).sum(axis=-1)
    gradient = (excess[..., None, :] @ first.slopes)[..., 0, :]
    hessian = score_covariance(first.join_slopes, first.joined, excess)
    hessian -= score_covariance(first.slopes, share[..., None, :], total)

    joining = (excess[..., None, :] @ first.joined)[..., 0, :]
    caught_later, join_later = _later(excess), _later(joining)
    by_ratio = join_later[..., 1:] * first.growth.bend + joining[..., 1:] * first.recruits.bend
    by_phi = (caught_later[..., :-1] * intervals - gradient[..., -steps:]) * phi.bend
    by_p = (excess + caught_later - join_later) * log_chance(p).bend
    bends = [by_phi + by_ratio * phi.slope**2, by_p, by_ratio]
    add_to_diagonal(hessian, np.concatenate(bends, axis=-1))
    add_to_diagonal(hessian[..., :steps, -steps:], -by_ratio * phi.slope)
    add_to_diagonal(hessian[..., -steps:, :steps], -by_ratio * phi.slope)

    shared = _shared_with_cjs(steps)
    recaptures = cjs.surface(links[..., shared], counts, intervals)
    gradient[..., shared] += recaptures.gradient
    hessian[..., shared[:, None], shared] += recaptures.hessian
    return Surface(value + recaptures.value, gradient, hessian)


def cell_slopes(links: Floats, counts: Tally, intervals: Floats) -> Floats:
    """As `cjs.cell_slopes`, with the first captures' cells too."""
    shared = _shared_with_cjs(len(intervals))
    recaptures = (
        cjs.cell_slopes(links[..., shared], counts, intervals) @ np.eye(links.shape[-1])[shared]
    )
    first_captures = np.diff(_first_captures(links, intervals).slopes, axis=-2)
    return np.concatenate([recaptures, first_captures], axis=-2)


def _first_captures(links: Floats, intervals: Floats) -> _FirstCaptures:
    steps = len(intervals)
    phi, p = log_chance(links[..., :steps]), links[..., steps:-steps]
    seen, unseen = log_chance(p), log_miss(p)
    shrinkage = log_miss(links[..., -steps:] - phi.log)
    growth = LogChance(*(-intervals * term for term in shrinkage))
    newcomers = -np.expm1(-growth.log)
    slope = growth.slope / newcomers
    recruits = LogChance(
        growth.log + np.log(newcomers),
        slope,
        growth.bend / newcomers - slope * (slope - growth.slope),
    )

    log_unnoticed = running_total(unseen.log[..., :-1])
    log_join = -log_unnoticed
    log_join[..., 1:] += running_total(growth.log[..., :-1]) + recruits.log
    log_any_join = np.logaddexp.accumulate(log_join, axis=-1)
    joined = np.tril(np.exp(np.minimum(log_join[..., None, :] - log_any_join[..., None], 0)))
    log_expected = running_total(intervals * phi.log) + log_unnoticed + log_any_join + seen.log

    by_ratio = np.tri(steps + 1, steps, -2) * growth.slope[..., None, :]
    by_ratio += np.eye(steps + 1, steps, -1) * recruits.slope[..., None, :]
    by_misses = np.tri(steps + 1, k=-1) * unseen.slope[..., None, :]
    by_phi = phi.slope[..., None, :]
    join_slopes = np.concatenate([-by_ratio * by_phi, -by_misses, by_ratio], axis=-1)
    slopes = joined @ join_slopes
    slopes[..., :steps] += np.tri(steps + 1, steps, -1) * intervals * by_phi
    slopes[..., steps:-steps] += by_misses + np.eye(steps + 1) * seen.slope[..., None, :]
    log_share = log_softmax(log_expected, axis=-1)
    return _FirstCaptures(log_share, slopes, joined, join_slopes, growth, recruits)


def _later(counts: Floats) -> Floats:
    return np.asarray(counts.sum(axis=-1, keepdims=True) - counts.cumsum(axis=-1))


def _shared_with_cjs(steps: int) -> Indices:
    return np.delete(np.arange(2 * steps + 1), steps)
