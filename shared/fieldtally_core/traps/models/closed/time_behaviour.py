"""Mtb. N can be estimated only if the chance of recapture c is tied to that of first capture p."""

import math
from dataclasses import replace
from typing import Literal

import numpy as np

from ....arrays import Floats
from ..newton import Surface
from .climbing import Climb
from .counts import Counts
from .fits import Fit

# Animals unseen, for each one caught. The likelihood can be nearly flat in N, with two peaks.
_STARTS = np.array([0.02, 0.3, 2.0])


def time_and_behaviour(counts: Counts, tie: Literal["power", "ratio"]) -> Fit:
    """Burnham's c = p^(1/θ), or Chao, Chu and Hsu's (2000) c = θp.

    The parameters are ln(−ln p) for each occasion with a catch, and ln θ.
    """
    used = counts.catches > 0
    new, recaptures = counts.new[used], counts.recaptures[used]
    still_unmarked = (counts.animals - counts.marked - counts.new)[used]
    missed = (counts.marked - counts.removed)[used] - recaptures
    some_marked = missed + recaptures > 0
    t = len(new)
    each = np.arange(t)

    def likelihood(parameters: Floats, unseen: Floats) -> Surface:
        log_p, log_theta = -np.exp(parameters[:, :t]), parameters[:, t:]
        log_c = log_p * np.exp(-log_theta) if tie == "power" else log_p + log_theta
        log_c = np.where(some_marked, log_c, -1)
        first, p_slope, p_bend = _binomial(log_p, new, still_unmarked + unseen[:, None])
        again, c_slope, c_bend = _binomial(log_c, recaptures, missed)
        # Derivatives of ln c, by an occasion's parameter and by ln θ.
        by_own, by_theta = (log_c, -log_c) if tie == "power" else (log_p, np.ones_like(log_p))
        bent = c_slope * log_c * (tie == "power")
        own = p_slope * log_p + c_slope * by_own
        log_q = np.log(-np.expm1(log_p))

        hessian = np.zeros((len(unseen), t + 2, t + 2))
        hessian[:, each, each] = own + p_bend * log_p**2 + c_bend * by_own**2
        hessian[:, t, :t] = hessian[:, :t, t] = c_bend * by_own * by_theta - bent
        hessian[:, t, t] = (c_bend * by_theta**2 + bent).sum(axis=1)
        hessian[:, -1, :t] = hessian[:, :t, -1] = -log_p * np.exp(log_p - log_q)
        gradient = np.column_stack([own, (c_slope * by_theta).sum(axis=1), log_q.sum(axis=1)])
        return Surface((first + again).sum(axis=1), gradient, hessian)

    unseen = _STARTS * counts.animals
    p = counts.catches[used] / ((counts.animals - counts.removed)[used] + unseen[:, None])
    start = np.column_stack([np.log(-np.log(p)), np.zeros(len(p))])
    peaks = Climb(likelihood, counts.animals, start, unseen, np.ones(start.shape, dtype=bool))
    fit, parameters = peaks.best(slice(0, len(start)), counts.occasions + 2)
    return replace(fit, details={"theta": math.exp(min(parameters[t], 700))})


def _binomial(log_p: Floats, caught: Floats, missed: Floats) -> tuple[Floats, Floats, Floats]:
    """The log-likelihood, with its first and second derivatives by ln p."""
    q = -np.expm1(log_p)
    odds = np.exp(log_p) / q
    return caught * log_p + missed * np.log(q), caught - missed * odds, -missed * odds / q
