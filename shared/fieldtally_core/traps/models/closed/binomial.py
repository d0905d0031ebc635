"""M0, Mt, Mb and generalised removal: given N, each chance of capture is a plain proportion.

A lost animal leaves the trials of later occasions, which is exact for all of them.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.optimize import brentq
from scipy.special import chdtrc, xlog1py, xlogy

from ....arrays import Floats
from ....records.problems import Json
from .counts import Counts
from .fits import MOST_UNSEEN, Fit, arrangements_slope, log_arrangements

_GOOD_FIT = 0.2
_NEARLY_ONE = 1 - 1e-15


def constant(counts: Counts) -> Fit:
    t, animals = counts.occasions, counts.animals
    trials = t * animals - counts.removed.sum()
    return _fit(
        animals,
        np.array([counts.catches.sum()]),
        np.array([trials]),
        t,
        lambda n, p: _information(n, p, t, t * n - counts.removed.sum()),
        parameters=2,
    )


def by_time(counts: Counts) -> Fit:
    return _fit(
        counts.animals,
        counts.catches,
        counts.animals - counts.removed,
        1,
        lambda n, p: _information(n, p, 1, n - counts.removed),
        parameters=counts.occasions + 1,
    )


def by_behaviour(counts: Counts) -> Fit:
    fit = _removal(counts.new)
    recaptures, chances = counts.recaptures.sum(), (counts.marked - counts.removed).sum()
    if not chances:
        return replace(fit, parameters=3)
    assert fit.log_likelihood is not None
    return replace(
        fit,
        log_likelihood=fit.log_likelihood + _binomial(recaptures, chances),
        parameters=3,
        details=fit.details | {"c": float(recaptures / chances)},
    )


def generalised_removal(counts: Counts) -> Fit:
    """Mbh: removal from the first occasion k after which new captures fall off evenly."""
    tried: list[tuple[Fit, Json]] = []
    for start in range(counts.occasions - 2):
        new = counts.new[start:]
        fit = _removal(new) if new.any() else Fit()
        if not math.isnan(fit.unseen):
            p = fit.details["p"]
            expected = (new.sum() + fit.unseen) * p * (1 - p) ** np.arange(len(new))
            chi2 = float(((new - expected) ** 2 / np.maximum(expected, 1e-100)).sum())
            df = len(new) - 2
            step = {"k": start + 1, "N": counts.animals + fit.unseen, "chi2": chi2, "df": df}
            tried.append((fit, step | {"p_value": float(chdtrc(df, chi2))}))
    if not tried:
        return Fit(reason="no_depletion")
    best = max(tried, key=lambda each: each[1]["p_value"])
    fit, step = next((each for each in tried if each[1]["p_value"] > _GOOD_FIT), best)
    details = {"k": step["k"], "steps": [each for _, each in tried]}
    return Fit(fit.unseen, fit.variance, details=details)


def _removal(new: Floats) -> Fit:
    t, animals = len(new), float(new.sum())
    trials = (new * np.arange(1, t + 1)).sum()
    fit = _fit(
        animals,
        np.array([animals]),
        np.array([trials]),
        t,
        # Zippin's variance has the expected number of trials, not the observed one.
        lambda n, p: _information(n, p, t, n * (1 - (1 - p) ** t) / p),
    )
    return replace(fit, reason="no_depletion") if fit.reason else fit


def _fit(
    animals: float,
    successes: Floats,
    trials: Floats,
    trials_each: int,
    information: Callable[[float, Floats], float],
    parameters: int = 0,
) -> Fit:
    """Each proportion is of `trials`, and `trials_each` more for every animal never caught."""

    def slope(unseen: float) -> float:
        p = successes / np.maximum(trials + trials_each * unseen, 1e-300)
        misses = np.log1p(-np.minimum(p, _NEARLY_ONE)).sum()
        return float(arrangements_slope(animals, unseen) + trials_each * misses)

    def height(unseen: float) -> float:
        arrangements = float(log_arrangements(animals, unseen))
        return arrangements + _binomial(successes, trials + trials_each * unseen)

    most = MOST_UNSEEN * animals
    endless = slope(0) > 0 and slope(most) >= 0
    unseen = most if endless else brentq(slope, 0, most, xtol=1e-9) if slope(0) > 0 else 0.0
    log_likelihood = height(unseen)
    if endless:
        return Fit(reason="no_maximum", log_likelihood=log_likelihood, parameters=parameters)
    p = successes / np.maximum(trials + trials_each * unseen, 1e-300)
    known = information(animals + unseen, p) if p.max() < 1 else math.inf
    return Fit(
        unseen,
        1 / known if known > 0 else math.inf,
        log_likelihood=log_likelihood,
        parameters=parameters,
        details={"p": p.tolist() if len(p) > 1 else float(p[0])},
        profile=np.vectorize(height),
    )


def _information(abundance: float, p: Floats, trials_each: int, trials: Floats) -> float:
    """About N, once the proportions are estimated (Darroch 1958)."""
    log_odds_seen = min(-trials_each * np.log1p(-p).sum(), 700)
    cost = (trials_each**2 * p / ((1 - p) * np.maximum(trials, 1e-300))).sum()
    return float(np.expm1(log_odds_seen) / abundance - cost)


def _binomial(successes: Floats, trials: Floats) -> float:
    p = successes / np.maximum(trials, 1e-300)
    return float(np.sum(xlogy(successes, p) + xlog1py(trials - successes, -p)))
