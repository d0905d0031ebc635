"""Estimators that assume no form for the differences between animals, and have no likelihood."""

import math
from functools import cache

import numpy as np
from scipy.special import ndtr

from ....arrays import Floats
from .counts import Counts
from .fits import Fit

_HIGHEST_ORDER = 5
# CAPTURE rounds the 5% point of chi-square one way to choose an order, another for the error.
_CRITICAL, _CRITICAL_FOR_ERROR = 3.84, 3.8415


def jackknife(counts: Counts) -> Fit:
    """Mh: Burnham and Overton (1978), interpolated between orders as in CAPTURE."""
    f, animals = counts.frequencies, counts.animals
    coefficients = _jackknife_coefficients(counts.occasions)
    estimates = coefficients @ f
    variances = coefficients**2 @ f - estimates
    changes = np.diff(estimates)
    spreads = (np.diff(coefficients, axis=0) ** 2 @ f - changes**2 / animals) * animals
    statistics = np.append(changes**2 * (animals - 1) / np.maximum(spreads, 1e-9), 0)

    order = int((statistics < _CRITICAL).argmax())
    if order:
        before, previous = statistics[order - 1], estimates[order - 1]
    else:
        before, previous = estimates[0] * f[0] / (estimates[0] - f[0]), animals
    share = (before - _CRITICAL) / (before - statistics[order]) if before > _CRITICAL else 1
    estimate = previous + share * (estimates[order] - previous)
    # Orders that fall instead of rising are no longer removing a bias.
    falls = order > 0 and estimate < estimates[0]

    shift, bar = np.sqrt(np.maximum(statistics - 1, 0)), math.sqrt(_CRITICAL_FOR_ERROR)
    goes_on = np.append((ndtr(shift - bar) + ndtr(-shift - bar))[:-1], 0)
    chances = (1 - goes_on) * np.append(1, goes_on[:-1].cumprod())
    return Fit(
        (estimates[0] if falls else estimate) - animals,
        chances @ (variances + (estimates - chances @ estimates) ** 2),
        "ill_conditioned" if falls else None,
        details={"order": order + 1, "N_by_order": estimates.tolist()},
    )


@cache
def _jackknife_coefficients(t: int) -> Floats:
    """Orders by capture frequencies."""

    def coefficient(k: int, i: int) -> float:
        # In whole numbers, because the terms are of order t^k and cancel.
        total = sum(
            (-1) ** j * math.comb(k, j) * (t - j) ** k * (math.perm(t, i) - math.perm(j, i))
            for j in range(k + 1)
        )
        return float(total / (math.factorial(k) * math.perm(t, i)))

    orders = range(1, min(_HIGHEST_ORDER, t) + 1)
    return np.array([[coefficient(k, i) for i in range(1, t + 1)] for k in orders])


def chao(counts: Counts) -> Fit:
    """Mh: Chao's (1987) lower bound."""
    once, twice = counts.frequencies[:2]
    if not twice:
        return Fit(reason="none_caught_twice")
    ratio = once / twice
    return Fit(once * ratio / 2, twice * (ratio**4 / 4 + ratio**3 + ratio**2 / 2))


def sample_coverage(counts: Counts, terms: int) -> Fit:
    """Mth: Chao, Lee and Jeng (1992), with a coverage estimated from 1 to 3 `terms`."""
    t, f, catches = counts.occasions, counts.frequencies, counts.catches
    times, total = np.arange(1, t + 1), catches.sum()
    weights = np.zeros(t)
    weights[:terms] = [(-1) ** i * (i + 1) / math.comb(t - 1, i) for i in range(terms)]
    coverage = 1 - weights @ f / total
    if coverage <= 0:
        return Fit(reason="no_maximum")
    pairs = total**2 - catches @ catches
    overlap = (times * (times - 1)) @ f / pairs
    even = counts.animals / coverage
    spread = max(0.0, even * overlap - 1)
    estimate = (counts.animals + f[0] * spread) / coverage

    # The delta method: how much one more of each animal would change each quantity.
    k = counts.times
    companions = np.einsum("aj,j->a", counts.caught, catches)
    d_coverage = ((1 - coverage) * k - weights[k - 1]) / total
    d_even = (1 - even * d_coverage) / coverage
    d_overlap = (k * (k - 1) - 2 * overlap * (total * k - companions)) / pairs
    d_spread = (d_even * overlap + even * d_overlap) * (spread > 0)
    d_estimate = (1 + (k == 1) * spread + f[0] * d_spread - estimate * d_coverage) / coverage
    variance = round(float(d_estimate @ d_estimate - estimate), 9)
    details = {"coverage": float(coverage), "gamma": math.sqrt(spread)}
    return Fit(estimate - counts.animals, variance, details=details)


def pollock_otto(counts: Counts) -> Fit:
    """Mbh: Pollock and Otto's (1983) jackknife on first captures."""
    t, latest = counts.occasions, counts.new[-1]
    return Fit((t - 1) * latest, t * (t - 1) * latest)
