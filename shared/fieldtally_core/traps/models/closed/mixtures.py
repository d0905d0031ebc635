"""Pledger's (2000) two-class mixtures: logit p = τ_j + η·[second class] + β·[caught before].

Within a class, an animal's history matters only through its first capture, its number of
captures and when it was lost, so the cost does not grow with the number of animals.
"""

import numpy as np
from scipy.special import expit, logit

from ....arrays import Floats
from ..newton import Surface
from .climbing import Climb
from .counts import Counts
from .fits import Fit

# Whether p varies with the occasion, and with having been caught.
MIXTURES = {
    "Mh_mixture": (False, False),
    "Mth_mixture": (True, False),
    "Mbh_mixture": (False, True),
    "Mtbh": (True, True),
}
# η, the logit of the second class's share, and animals unseen for each one caught.
_STARTS = np.array([[1.5, 0, 0.2], [2.5, -2, 0.1], [2.5, 2, 0.1], [3, -1, 1.5], [5, -3.5, 0.1]])
_NEVER = -40.0
_MOST_CELLS = 200_000
# The parameters after one for each occasion.
_LEVEL, _CLASS, _BEHAVIOUR, _SHARE = range(-4, 0)


def mixtures(counts: Counts) -> dict[str, Fit]:
    """All four models from all their starts, as one batch."""
    likelihood = _Likelihood(counts)
    if likelihood.size > _MOST_CELLS:
        return dict.fromkeys(MIXTURES, Fit(reason="too_large"))
    t, starts = counts.occasions, len(_STARTS)
    gap, share, unseen = _STARTS.T * [[1], [1], [counts.animals]]
    trials = counts.animals - counts.removed + unseen[:, None]
    shift = -gap * expit(share)
    start = np.zeros((len(MIXTURES), starts, t + 4))
    free = np.zeros(start.shape, dtype=bool)
    start[..., _CLASS], start[..., _SHARE] = gap, share
    free[..., [_CLASS, _SHARE]] = True
    for model, (time, behaviour) in enumerate(MIXTURES.values()):
        free[model, :, _BEHAVIOUR] = behaviour
        if time:
            start[model, :, :t] = np.maximum(
                logit(counts.catches / trials) + shift[:, None], _NEVER
            )
            free[model, :, :t] = counts.catches > 0
        else:
            start[model, :, _LEVEL] = logit(counts.catches.sum() / trials.sum(axis=1)) + shift
            free[model, :, _LEVEL] = True
    peaks = Climb(
        likelihood,
        counts.animals,
        start.reshape(-1, t + 4),
        np.tile(unseen, len(MIXTURES)),
        free.reshape(-1, t + 4),
    )
    fits = {}
    for at, (name, (time, behaviour)) in enumerate(MIXTURES.items()):
        parameters = (t if time else 1) + behaviour + 3
        fits[name], _ = peaks.best(slice(at * starts, (at + 1) * starts), parameters)
    return fits


class _Likelihood:
    """A kind of animal faces a set of logistic trials: each occasion unmarked or marked, and the
    draw of its class. The first kind is the animals never caught.
    """

    def __init__(self, counts: Counts) -> None:
        t, each = counts.occasions, np.arange(counts.occasions)
        shape = (t, t + 1, t)
        until = np.where(counts.lost, counts.last, t - 1)
        kinds, animals = np.unique(
            np.ravel_multi_index((counts.first, counts.times, until), shape), return_counts=True
        )
        first, times, until = np.column_stack([(t - 1, 0, t - 1), np.unravel_index(kinds, shape)])
        self.size = len(first) * t
        self._animals = np.append(0.0, animals)
        unmarked = each <= first[:, None]
        marked = ~unmarked & (each <= until[:, None])
        self._faces = np.column_stack([unmarked, marked, np.ones(len(first))])

        design = np.zeros((2, 2 * t + 1, t + 4))
        design[:, :-1, :t] = np.tile(np.eye(t), (2, 1))
        design[:, :-1, _LEVEL] = design[1, :-1, _CLASS] = 1
        design[:, t:-1, _BEHAVIOUR] = design[:, -1, _SHARE] = 1
        self._design = design
        # The successes that each parameter multiplies: in either class, and in the second only.
        self._common = np.append(counts.catches, [counts.catches.sum(), 0, 0, 0])
        self._common[_BEHAVIOUR] = counts.recaptures.sum()
        self._second = np.zeros((len(first), t + 4))
        self._second[:, _CLASS], self._second[:, _SHARE] = times, 1

    def __call__(self, parameters: Floats, unseen: Floats) -> Surface:
        design, faces = self._design, self._faces
        animals = np.tile(self._animals, (len(unseen), 1))
        animals[:, 0] = unseen
        logits = parameters @ design.transpose(0, 2, 1)
        p = expit(logits)
        in_first, in_second = -np.logaddexp(0, logits) @ faces.T
        in_second += parameters @ self._second.T
        log_chance, second = np.logaddexp(in_first, in_second), expit(in_second - in_first)

        expected = p[..., None] * design[:, None]
        contrast = self._second - faces @ (expected[1] - expected[0])
        trials = np.array([animals * (1 - second), animals * second]) @ faces
        size = parameters.shape[1]
        gradient = np.empty((len(unseen), size + 1))
        gradient[:, :-1] = self._common + (animals * second) @ self._second
        gradient[:, :-1] -= ((trials * p) @ design).sum(axis=0)
        gradient[:, -1] = log_chance[:, 0]

        doubt = (animals * second * (1 - second))[..., None] * contrast
        spread = design.transpose(0, 2, 1)[:, None] @ ((trials * (1 - p))[..., None] * expected)
        hessian = np.zeros((len(unseen), size + 1, size + 1))
        hessian[:, :-1, :-1] = contrast.transpose(0, 2, 1) @ doubt - spread.sum(axis=0)
        hessian[:, -1, :-1] = second[:, :1] * contrast[:, 0] - faces[0] @ expected[0]
        hessian[:, :-1, -1] = hessian[:, -1, :-1]
        value = parameters @ self._common + (animals * log_chance).sum(axis=1)
        return Surface(value, gradient, hessian)
