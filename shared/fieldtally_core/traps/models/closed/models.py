"""Every estimator, each run only on data that can support it."""

from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

from . import binomial, nonparametric
from .counts import Counts
from .fits import Fit
from .mixtures import MIXTURES, mixtures
from .time_behaviour import time_and_behaviour

MAIN_MODELS = ("M0", "Mt", "Mb", "Mh", "Mth", "Mbh", "Mtb", "Mtbh")
MOST_OCCASIONS_TO_CLIMB = 60


class _Estimator(NamedTuple):
    fit: Callable[[Counts], Fit]
    least_occasions: int = 2
    needs_recapture: bool = True
    allows_losses: bool = True
    """If not, it is run on the other animals, and the lost ones are added to its estimate."""
    climbs: bool = False


def fit_models(counts: Counts) -> dict[str, Fit]:
    all_mixtures = cache(mixtures)

    def mixture(name: str) -> _Estimator:
        # Three occasions give too few frequencies to tell two classes and N apart.
        return _Estimator(lambda counts: all_mixtures(counts)[name], 4, climbs=True)

    def coverage(terms: int) -> _Estimator:
        fit = partial(nonparametric.sample_coverage, terms=terms)
        return _Estimator(fit, max(terms, 2), allows_losses=False)

    estimators = {
        # Where every animal is removed, M0 is the removal model and needs no recapture.
        "M0": _Estimator(binomial.constant, needs_recapture=any(counts.marked > counts.removed)),
        "Mt": _Estimator(binomial.by_time),
        "Mb": _Estimator(binomial.by_behaviour, needs_recapture=False),
        "Mh": _Estimator(nonparametric.jackknife, allows_losses=False),
        "Mth": coverage(1),
        "Mbh": _Estimator(binomial.generalised_removal, 3, needs_recapture=False),
        "Mtb": _Estimator(partial(time_and_behaviour, tie="power"), 3, climbs=True),
        **{name: mixture(name) for name in MIXTURES},
        "Mh_chao": _Estimator(nonparametric.chao, allows_losses=False),
        "Mth_2": coverage(2),
        "Mth_3": coverage(3),
        "Mbh_pollock_otto": _Estimator(nonparametric.pollock_otto),
        "Mtb_chao": _Estimator(partial(time_and_behaviour, tie="ratio"), 3, climbs=True),
    }
    survivors = counts.survivors()
    return {
        name: _run(
            estimators[name], counts if estimators[name].allows_losses else survivors, counts
        )
        for name in dict.fromkeys((*MAIN_MODELS, *estimators))
    }


def _run(estimator: _Estimator, counts: Counts, whole: Counts) -> Fit:
    if not whole.animals:
        return Fit(reason="no_captures")
    if counts.occasions < estimator.least_occasions:
        return Fit(reason="too_few_occasions")
    if estimator.needs_recapture and not counts.recaptures.any():
        return Fit(reason="no_recaptures")
    # An empty occasion tells nothing to a model that gives it a parameter of its own.
    if (whole.catches > 0).sum() < (estimator.least_occasions if estimator.climbs else 2):
        return Fit(reason="too_few_occasions")
    if estimator.climbs and counts.occasions > MOST_OCCASIONS_TO_CLIMB:
        return Fit(reason="too_large")
    return estimator.fit(counts)
