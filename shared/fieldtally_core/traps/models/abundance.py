"""One abundance that allows at once for nights, behaviour and differences between animals.

A posterior summed over a fixed grid, with no optimiser, random number or choice of model. An animal
caught k times before night j (0, 1...) is caught on it with

    logit p = log((m + k g) / (1 - m + (j - k) g)) + b [k > 0] + e_j,    e_j ~ Normal(0, tau)

which with b = e = 0 is the beta-binomial model of mean m. docs/methods/abundance.md has the priors.
`client_pwa` holds the same sum to `shared/contract/vectors/trap_abundance.json`.
"""

import math
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Floats
from ...records.problems import InputError
from ..settings import MAX_NIGHTS

_Z = 1.96
_LEVELS = np.linspace(-3.5, 1.5, 21)
_SPREADS = np.array([0, 0.55, 0.95])
_TAUS = np.array([0.15, 0.4, 0.8])
_WEIGHTS = np.array([0.4, 0.35, 0.25])
"""Of the three spreads, and of the three taus."""
_RESPONSES = np.linspace(-2, 2, 11)
_EFFECTS = np.linspace(-2, 2, 21)
_SHIFTS = np.linspace(-4, 4, 41)
"""Every sum of a response and a night's effect."""
_SHIFT_OF = 2 * np.arange(11)[:, None] + np.arange(21)
_KERNEL = np.exp(-0.5 * (_EFFECTS / _TAUS[:, None]) ** 2)
_KERNEL /= _KERNEL.sum(axis=1, keepdims=True)
_LOG_PRIOR_OF_LEVEL = (-0.5 * (_LEVELS[:, None] + 0.8) ** 2 + np.log(_WEIGHTS)).reshape(-1, 1)
_PRIOR_OF_RESPONSE = (np.exp(-0.5 * (_RESPONSES[:, None] / 0.7) ** 2) * _WEIGHTS).ravel()
_FLOOR = -300
"""Of a logarithm. Numbers near underflow are slow to multiply."""
_LEAST_FACTOR, _FACTORS = 1e-60, 5
"""So many nights' factors can be multiplied before a logarithm, which is slow, must be taken."""
_MOST_ANIMALS = 300
"""More would pin the parameters between the grid's points, so they weigh as this many."""
_USUAL_NIGHTS = 10
"""Longer sessions are for animals that are harder to catch: the levels move down in proportion."""


class Abundance(NamedTuple):
    """The posterior median and 95% limits, or None for all four and a `reason`."""

    estimate: float | None = None
    lower: float | None = None
    upper: float | None = None
    cv: float | None = None
    """The coefficient of variation that an interval this wide stands for."""
    reason: str | None = None


class History(NamedTuple):
    nights: tuple[int, ...]
    """On which an animal was caught, in order and counted from 0."""
    lost: bool = False
    """It was not released on the last of them."""


class _Night(NamedTuple):
    new: int
    marked: tuple[tuple[int, int, int], ...]
    """For each number of earlier captures: that number, the animals at risk, and those caught."""


def abundance(caught: ArrayLike, lost: ArrayLike | None = None) -> Abundance:
    """How many animals there were in one session, those caught included.

    `caught` is animals by nights, 0 or 1. `lost` says of each whether its last capture removed it.
    Raises `InputError` if they are anything else.

    >>> found = abundance([[1, 1, 0]] * 4 + [[0, 1, 1]] * 4 + [[1, 0, 0]] * 5)
    >>> round(found.estimate), round(found.lower), round(found.upper)
    (16, 13, 31)
    """
    try:
        table = np.asarray(caught, dtype=float)
        gone = np.zeros(len(table)) if lost is None else np.asarray(lost, dtype=float)
    except (TypeError, ValueError):
        raise InputError("histories_not_a_table") from None
    if not table.size:
        return Abundance(reason="no_captures")
    if table.ndim != 2 or gone.shape != table.shape[:1] or not np.isin(table, (0, 1)).all():
        raise InputError("histories_not_a_table")
    histories = Counter(
        History(tuple(np.flatnonzero(row).tolist()), bool(was_lost))
        for row, was_lost in zip(table, gone, strict=True)
    )
    return abundance_of(histories.items(), table.shape[1])


def abundance_of(histories: Iterable[tuple[History, int]], nights: int) -> Abundance:
    """From each history and its number of animals. Captures after `nights` are left out."""
    if nights > MAX_NIGHTS:
        return Abundance(reason="too_many_nights")
    new = [0] * nights
    at_risk, again = ([[0] * nights for _ in range(nights)] for _ in range(2))
    for (caught_on, lost), animals in histories:
        times = 0
        for night in range(min(nights, caught_on[-1] + 1) if lost and caught_on else nights):
            at_risk[night][times] += animals
            if times < len(caught_on) and caught_on[times] == night:
                again[night][times] += animals
                new[night] += 0 if times else animals
                times += 1
    if not any(new):
        return Abundance(reason="no_captures")
    if not any(any(counts[1:]) for counts in again):
        return Abundance(reason="no_recaptures" if nights > 1 else "too_few_occasions")
    return _posterior(
        tuple(
            _Night(first, tuple((k, n, got[k]) for k, n in enumerate(risked) if k and n))
            for first, risked, got in zip(new, at_risk, again, strict=True)
        )
    )


@lru_cache(maxsize=1024)
def _posterior(nights: tuple[_Night, ...]) -> Abundance:
    caught = sum(night.new for night in nights)
    seen, unseen = _sizes(caught)
    edges = np.concatenate([[-0.5], (unseen[1:] + unseen[:-1]) / 2, [unseen[-1] + 0.5]])
    of_size = [math.lgamma(seen + u + 1) - math.lgamma(u + 1) - math.log(seen + u) for u in unseen]

    scale, factor = _likelihood(nights, len(nights) - 1, len(nights), caught)
    earlier_scale, earlier = _before_last(nights[:-1], caught)
    factor *= earlier
    log = np.log(_PRIOR_OF_RESPONSE @ factor) + scale + earlier_scale + _LOG_PRIOR_OF_LEVEL
    log += of_size + np.log(np.diff(edges))
    mass = _scaled(log, log.max()).sum(axis=0)
    below = np.concatenate([[0], np.cumsum(mass)]) / mass.sum()
    missed = np.maximum(np.interp([0.5, 0.025, 0.975], below, edges), 0)
    estimate, lower, upper = (caught + missed * caught / seen).tolist()
    return Abundance(estimate, lower, upper, (upper - lower) / (2 * _Z * estimate))


@lru_cache(maxsize=8)
def _sizes(caught: int) -> tuple[int, Floats]:
    """The animals seen, as they weigh, and each number of unseen ones that is tried."""
    seen = min(caught, _MOST_ANIMALS)
    tried = {*range(8), *np.round(np.geomspace(8, 12 * max(seen, 5), 32))}
    return seen, np.array(sorted(tried), dtype=float)


@lru_cache(maxsize=4)
def _before_last(nights: tuple[_Night, ...], caught: int) -> tuple[Floats, Floats]:
    """Kept, so that a recapture costs one night's work. No factor is so small as to underflow."""
    scale, product = _likelihood(nights, 0, len(nights) + 1, caught)
    logs: Floats = np.zeros(1)
    for j in range(1, len(nights)):
        if j % _FACTORS == 0:
            logs, product = logs + np.log(product), np.ones_like(product)
        more, factor = _likelihood(nights, j, len(nights) + 1, caught)
        scale += more
        product *= factor
    if len(nights) < _FACTORS:
        return scale, product
    log = logs + np.log(product)
    top = log.max(axis=1, keepdims=True)
    return scale + top[:, 0], _scaled(log, top)


def _likelihood(
    nights: tuple[_Night, ...], j: int, length: int, caught: int
) -> tuple[Floats, Floats]:
    """Of night `j` in a session of `length`, with its effect summed out: exp(scale) * factor.

    The factor's axes are the level and spread, the response and tau, and the number unseen. The
    scale lacks the second.
    """
    seen, unseen = _sizes(caught)
    share = seen / caught
    unmarked = seen + unseen - share * sum(night.new for night in nights[:j])
    terms, top_again, weights = _whatever_the_size(nights[j], j, max(length, _USUAL_NIGHTS), share)
    first = (terms @ [np.ones_like(unmarked), unmarked]).reshape(len(_EFFECTS), len(weights), -1)
    top_first = first.max(axis=0)
    factor = weights @ _scaled(first, top_first).swapaxes(0, 1)
    return top_first + top_again, np.maximum(factor, _LEAST_FACTOR, out=factor)


@lru_cache(maxsize=16)
def _whatever_the_size(
    night: _Night, j: int, length: int, share: float
) -> tuple[Floats, Floats, Floats]:
    """What a new animal leaves as it was, of an earlier night's likelihood.

    For first captures, the logarithm's constant and its slope in the animals unmarked, by effect
    and level. For recaptures, a scale, and weights by level, response and effect.
    """
    levels = _LEVELS - math.log(length / _USUAL_NIGHTS)
    mean = np.repeat(1 / (1 + np.exp(-levels)), len(_SPREADS))[:, None]
    step = np.tile(_SPREADS**2, len(levels))[:, None] * mean * (1 - mean)
    logit = (np.log(mean / (1 - mean + j * step)) + _EFFECTS).T.ravel()
    terms = np.column_stack([share * night.new * logit, -np.log1p(np.exp(logit))])
    again = np.zeros((len(mean), len(_SHIFTS)))
    for k, at_risk, got in night.marked:
        odds = (mean + k * step) / (1 - mean + (j - k) * step)
        logit = np.log(odds) + _SHIFTS
        again += share * (got * logit - at_risk * np.log(1 + odds * np.exp(_SHIFTS)))
    top = again.max(axis=1, keepdims=True)
    weights = _scaled(again, top)[:, _SHIFT_OF[:, None]] * _KERNEL
    return terms, top, weights.reshape(len(mean), -1, len(_EFFECTS))


def _scaled(log: Floats, top: Floats) -> Floats:
    """exp(log - top), in place."""
    log -= top
    return np.exp(np.maximum(log, _FLOOR, out=log), out=log)
