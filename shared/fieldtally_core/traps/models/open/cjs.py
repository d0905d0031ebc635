"""The Cormack-Jolly-Seber likelihood, with its exact gradient and Hessian.

`links` has the shape (fits, strata, 2(k - 1)): the logits of phi, then those of p from the second
occasion. Derivatives come from Louis's (1982) identity, the missing datum being the last occasion
on which a vanished animal was alive.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import expit, log_expit

from ....arrays import Floats
from ..newton import Surface
from .tally import Tally


class LogChance(NamedTuple):
    """The logarithm of a probability, and its first two derivatives on the link scale."""

    log: Floats
    slope: Floats
    bend: Floats


def log_chance(logit: Floats, power: Floats | float = 1.0) -> LogChance:
    rest = power * expit(-logit)
    return LogChance(power * log_expit(logit), rest, -rest * expit(logit))


def log_miss(logit: Floats) -> LogChance:
    log, slope, bend = log_chance(-logit)
    return LogChance(log, -slope, bend)


def running_total(terms: Floats) -> Floats:
    """One longer than `terms`: the sum of those before each place."""
    totals = np.zeros((*terms.shape[:-1], terms.shape[-1] + 1))
    np.cumsum(terms, axis=-1, out=totals[..., 1:])
    return totals


def score_covariance(scores: Floats, chances: Floats, counts: Floats) -> Floats:
    """The sum over rows i of counts[i] times the covariance of `scores` under chances[i]."""
    weighted = counts[..., None] * chances
    spread = -weighted.mT @ chances
    add_to_diagonal(spread, weighted.sum(axis=-2))
    return scores.mT @ spread @ scores


def add_to_diagonal(matrices: Floats, terms: Floats) -> None:
    np.einsum("...ii->...i", matrices)[...] += terms


def surface(links: Floats, counts: Tally, intervals: Floats) -> Surface:
    """The log-likelihood of each stratum, and its derivatives by `links`."""
    steps = len(intervals)
    lives = log_chance(links[..., :steps], intervals)
    seen, unseen = log_chance(links[..., steps:]), log_miss(links[..., steps:])
    log_dies = np.log(-np.expm1(lives.log))
    odds = np.exp(lives.log - log_dies)
    dies_slope = -odds * lives.slope
    dies_bend = dies_slope * (lives.slope - dies_slope) - odds * lives.bend

    log_unnoticed = running_total(lives.log + unseen.log)
    log_fate = log_unnoticed.copy()
    log_fate[..., :-1] += log_dies
    log_any_fate = np.logaddexp.accumulate(log_fate[..., ::-1], axis=-1)[..., ::-1]
    # fates[i, l]: the chance that an animal that vanished at i was last alive at l.
    fates = np.triu(np.exp(np.minimum(log_fate[..., None, :] - log_any_fate[..., None], 0)))

    recaptured, missed = counts.recaptured[..., 1:], counts.missed[..., 1:]
    known = (recaptured + missed) * lives.log + recaptured * seen.log + missed * unseen.log
    value = known.sum(axis=-1) + (counts.vanished * (log_any_fate - log_unnoticed)).sum(axis=-1)

    died = (counts.vanished[..., None, :] @ fates)[..., 0, :-1]
    missed = missed + (counts.vanished[..., :-1] - died).cumsum(axis=-1)
    survived = recaptured + missed
    gradient = np.concatenate(
        [
            survived * lives.slope + died * dies_slope,
            recaptured * seen.slope + missed * unseen.slope,
        ],
        axis=-1,
    )
    earlier = np.tri(steps + 1, steps, -1)
    by_phi = (
        earlier * lives.slope[..., None, :] + np.eye(steps + 1, steps) * dies_slope[..., None, :]
    )
    scores = np.concatenate([by_phi, earlier * unseen.slope[..., None, :]], axis=-1)
    hessian = score_covariance(scores, fates, counts.vanished)
    bends = [survived * lives.bend + died * dies_bend, survived * seen.bend]
    add_to_diagonal(hessian, np.concatenate(bends, axis=-1))
    return Surface(value, gradient, hessian)


def cell_slopes(links: Floats, counts: Tally, intervals: Floats) -> Floats:
    """Rows that span the derivatives of the log chance of every possible next recapture.

    They are those of a recapture straight after a release, and of putting one off by an occasion.
    """
    steps = len(intervals)
    same, before = np.eye(steps), np.eye(steps, k=-1)
    lives = log_chance(links[..., :steps], intervals).slope[..., None, :]
    seen = log_chance(links[..., steps:]).slope[..., None, :]
    at_once = np.concatenate([same * lives, same * seen], axis=-1)
    put_off = np.concatenate([same * lives, same * seen - before], axis=-1)
    released = counts.released[..., :-1, None]
    at_large = released.cumsum(axis=-2) - released
    return np.concatenate([at_once * (released > 0), put_off * (at_large > 0)], axis=-2)
