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
_NO_RESPONSE = slice(10, 31)
"""The shifts that are a night's effect alone."""
_SHIFT_OF = np.repeat(2 * np.arange(11)[:, None] + np.arange(21), len(_TAUS), axis=0)
"""By response and tau, and effect."""
_KERNEL = np.exp(-0.5 * (_EFFECTS / _TAUS[:, None]) ** 2)
_KERNEL /= _KERNEL.sum(axis=1, keepdims=True)
_KERNEL_OF = np.tile(_KERNEL, (len(_RESPONSES), 1))
_LOG_PRIOR_OF_LEVEL = (-0.5 * (_LEVELS[:, None] + 0.8) ** 2 + np.log(_WEIGHTS))[:, :, None]
"""And spread."""
_PRIOR_OF_RESPONSE = np.exp(-0.5 * (_RESPONSES[:, None] / 0.7) ** 2) * _WEIGHTS
"""And tau."""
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


_Marked = tuple[tuple[int, int, int], ...]
"""For each number of earlier captures: that number, the animals at risk, and those caught."""


class _Night(NamedTuple):
    new: int
    marked: _Marked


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
    binary = all(np.isin(each, (0, 1)).all() for each in (table, gone))
    if table.ndim != 2 or gone.shape != table.shape[:1] or not binary:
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
    *earlier, last = nights
    caught = sum(night.new for night in nights)
    seen, _, edges = _sizes(caught)
    scale, by_shift = _all_but_last_recaptures(tuple(earlier), last.new)
    top, again = _recaptures(last.marked, len(earlier), len(nights), seen / caught)
    log = scale + top
    mass = (_scaled(log, log.max()) * (again[:, :, None] @ by_shift)[:, :, 0]).sum(axis=(0, 1))
    below = np.concatenate([[0], np.cumsum(mass)]) / mass.sum()
    missed = np.maximum(np.interp([0.5, 0.025, 0.975], below, edges), 0)
    estimate, lower, upper = (caught + missed * caught / seen).tolist()
    return Abundance(estimate, lower, upper, (upper - lower) / (2 * _Z * estimate))


@lru_cache(maxsize=8)
def _sizes(caught: int) -> tuple[int, Floats, Floats]:
    """The animals seen, as they weigh; the numbers of unseen ones that are tried; their edges."""
    seen = min(caught, _MOST_ANIMALS)
    far = np.round(8 * (12 * max(seen, 5) / 8) ** (np.arange(32) / 31))
    unseen = np.array(sorted({*range(8), *far.tolist()}), dtype=float)
    edges = np.concatenate([[-0.5], (unseen[1:] + unseen[:-1]) / 2, [unseen[-1] + 0.5]])
    return seen, unseen, edges


@lru_cache(maxsize=8)
def _all_but_last_recaptures(earlier: tuple[_Night, ...], new: int) -> tuple[Floats, Floats]:
    """The prior and the rest of the likelihood, by level, spread, shift and number unseen.

    It is exp(scale) * by_shift. The last night's recaptures depend on its effect and on the
    response only through their sum, the shift, so one more recapture leaves this as it is.
    """
    caught, length = sum(night.new for night in earlier) + new, len(earlier) + 1
    seen, unseen, edges = _sizes(caught)
    share = seen / caught
    scale, before = _earlier_nights(earlier, caught)
    top, first = _first_captures(share * new, share * new + unseen, length - 1, length)
    by_shift = np.zeros((len(_SHIFTS), first[0].size))
    term = np.empty((len(_EFFECTS), first[0].size))
    for at, prior in enumerate(_PRIOR_OF_RESPONSE):
        np.matmul(_KERNEL.T * prior, before[at].reshape(len(_TAUS), -1), out=term)
        term *= first.reshape(term.shape)
        by_shift[2 * at : 2 * at + len(_EFFECTS)] += term
    np.maximum(by_shift, math.exp(_FLOOR), out=by_shift)
    orders = [math.lgamma(seen + u + 1) - math.lgamma(u + 1) for u in unseen.tolist()]
    scale += top + _LOG_PRIOR_OF_LEVEL + orders + np.log(np.diff(edges) / (seen + unseen))
    return scale, np.moveaxis(by_shift.reshape(-1, *top.shape), 0, 2)


def _earlier_nights(nights: tuple[_Night, ...], caught: int) -> tuple[Floats, Floats]:
    """Their likelihood, with each one's effect summed out: exp(scale) * product.

    The product is by response, tau, level, spread and number unseen; the scale by the last three.
    """
    seen, unseen, _ = _sizes(caught)
    share, length = seen / caught, len(nights) + 1
    scale = np.zeros((len(_LEVELS), len(_SPREADS), len(unseen)))
    # In one piece, which glibc then keeps for the next call: fresh pages would cost as much again.
    product, factor = np.ones((2, len(_RESPONSES), len(_TAUS), *scale.shape))
    by_level = np.moveaxis(factor.reshape(-1, *scale.shape), 0, 2)
    logs: Floats = np.zeros(1)
    unmarked = seen + unseen
    for j, night in enumerate(nights):
        if j and j % _FACTORS == 0:
            logs = logs + np.log(product)
            product[:] = 1
        top, first = _first_captures(share * night.new, unmarked, j, length)
        scale += top
        unmarked = unmarked - share * night.new
        if not night.marked:
            product *= np.maximum(np.tensordot(_KERNEL, first, 1), _LEAST_FACTOR)
            continue
        top, again = _recaptures(night.marked, j, length, share)
        scale += top
        weights = again.take(_SHIFT_OF, axis=2)
        weights *= _KERNEL_OF
        np.matmul(weights, np.moveaxis(first, 0, 2), out=by_level)
        product *= np.maximum(factor, _LEAST_FACTOR, out=factor)
    if len(nights) > _FACTORS:
        logs += np.log(product)
        top = logs.max(axis=(0, 1))
        return scale + top, _scaled(logs, top)
    top = product.max(axis=(0, 1))
    product /= top
    return scale + np.log(top), np.maximum(product, math.exp(_FLOOR), out=product)


def _first_captures(new: float, unmarked: Floats, j: int, length: int) -> tuple[Floats, Floats]:
    """Their likelihood on night `j`, exp(top) * scaled: by effect, level, spread and size."""
    logit, miss = (np.moveaxis(each[..., _NO_RESPONSE], 2, 0) for each in _chances(0, j, length))
    terms = np.column_stack([new * logit.ravel(), miss.ravel()])
    log = (terms @ [np.ones_like(unmarked), unmarked]).reshape(*logit.shape, -1)
    top = log.max(axis=0)
    return top, _scaled(log, top)


@lru_cache(maxsize=128)
def _recaptures(marked: _Marked, j: int, length: int, share: float) -> tuple[Floats, Floats]:
    """Their likelihood on night `j`, exp(top) * scaled: by level, spread and shift."""
    log = np.zeros((len(_LEVELS), len(_SPREADS), len(_SHIFTS)))
    for k, at_risk, got in marked:
        logit, miss = _chances(k, j, length)
        log += share * got * logit + share * at_risk * miss
    top = log.max(axis=2, keepdims=True)
    return top, _scaled(log, top)


@lru_cache(maxsize=128)
def _chances(k: int, j: int, length: int) -> tuple[Floats, Floats]:
    """logit p and log(1 - p) after `k` captures in `j` nights, by level, spread and shift."""
    mean = 1 / (1 + max(length / _USUAL_NIGHTS, 1) * np.exp(-_LEVELS[:, None, None]))
    # Animals cannot be seen to differ on the first night, so one spread stands for all.
    step = _SPREADS[: None if j else 1, None] ** 2 * mean * (1 - mean)
    logit = np.log((mean + k * step) / (1 - mean + (j - k) * step)) + _SHIFTS
    return logit, -np.log1p(np.exp(logit))


def _scaled(log: Floats, top: Floats) -> Floats:
    """exp(log - top), in place."""
    log -= top
    return np.exp(np.maximum(log, _FLOOR, out=log), out=log)
