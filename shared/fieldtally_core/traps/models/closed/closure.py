"""Whether animals came or went during the session."""

import math

import numpy as np
from scipy.special import chdtrc, ndtr

from ....arrays import Floats
from ....records.problems import Json
from .binomial import by_time
from .counts import Counts, before

_LEAST_EXPECTED = 2
_FEW_ANIMALS = 10


def otis(counts: Counts) -> Json:
    """Otis et al. (1978): are an animal's first and last captures closer than chance makes them?"""
    t = counts.occasions
    k = np.array([times for times in range(2, t) if counts.frequencies[times - 1]], dtype=int)
    if not len(k):
        return {"z": None, "p_value": None, "n_used": 0, "few_animals": True}
    animals = counts.frequencies[k - 1]
    spans = np.bincount(counts.times, counts.last - counts.first)[k] / animals
    expected = (k - 1) * (t + 1) / (k + 1)
    variances = 2 * (t - k) * expected / ((k + 2) * (k + 1))
    z = float((spans - expected).sum() / math.sqrt((variances / animals).sum()))
    used = int(animals.sum())
    return {"z": z, "p_value": float(ndtr(z)), "n_used": used, "few_animals": used < _FEW_ANIMALS}


def stanley_burnham(counts: Counts) -> Json:
    """Stanley and Burnham (1999): Mt against Jolly-Seber (JS), by way of the models with no
    recruitment (NR) and no mortality (NM).
    """
    catches, new, recaptures = counts.catches, counts.new, counts.recaptures
    last_seen = counts.tally(counts.last)
    seen_again = catches - last_seen
    gone = before(last_seen)
    skipped = counts.marked - gone - recaptures
    to_come = counts.animals - counts.marked
    additions = _tables(np.array([[recaptures, skipped], [new, to_come - new]])[..., 1:-1])
    losses = _tables(np.array([[skipped, gone], [seen_again, last_seen]])[..., 1:-1])
    time = _time_against_no_recruitment(counts, seen_again, counts.animals - gone)
    overall = additions + time
    tests = {
        "overall": overall,
        "NR_vs_JS": additions,
        "NM_vs_JS": losses,
        "Mt_vs_NR": time,
        "Mt_vs_NM": overall - losses,
    }
    return {name: chi_square(*test) for name, test in tests.items()}


def chi_square(statistic: float, df: float) -> Json:
    if not (math.isfinite(statistic) and df > 0):
        return dict.fromkeys(("chi2", "df", "p_value"))
    p_value = float(chdtrc(df, max(statistic, 0)))
    return {"chi2": float(statistic), "df": int(df), "p_value": p_value}


def _tables(observed: Floats) -> Floats:
    """Pearson's statistic and its degrees of freedom, over 2 × 2 tables along the last axis."""
    totals = np.maximum(observed.sum(axis=(0, 1)), 1)
    expected = observed.sum(axis=1)[:, None] * observed.sum(axis=0) / totals
    kept = (expected >= _LEAST_EXPECTED).all(axis=(0, 1))
    return np.array(
        [((observed - expected)[..., kept] ** 2 / expected[..., kept]).sum(), kept.sum()]
    )


def _time_against_no_recruitment(counts: Counts, seen_again: Floats, present: Floats) -> Floats:
    """`present` are the animals caught on each occasion or later."""
    if counts.occasions < 3 or not counts.catches.all() or not counts.recaptures.any():
        return np.full(2, np.nan)
    p = counts.catches / (counts.animals + by_time(counts).unseen)
    from_now = 1 - (1 - p[::-1]).cumprod()[::-1]
    again = _deviation(seen_again[:-1], counts.catches[:-1], from_now[1:])
    now = _deviation(counts.catches[:-1], present[:-1], (p / from_now)[:-1])
    return np.array([again + now, counts.occasions - 2])


def _deviation(observed: Floats, trials: Floats, chance: Floats) -> float:
    # An occasion on which every animal was caught leaves no variance, and no deviation either.
    variance = np.maximum(trials * chance * (1 - chance), 1e-12)
    return float(((observed - trials * chance) ** 2 / variance).sum())
