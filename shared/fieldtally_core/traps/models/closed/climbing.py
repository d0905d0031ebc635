"""Likelihoods with no closed form, maximised over N and the chances of capture together."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.special import zeta

from ....arrays import Floats, Indices, Mask
from ..newton import Surface, maximise
from .fits import MOST_UNSEEN, Fit, arrangements_slope, log_arrangements

Likelihood = Callable[[Floats, Floats], Surface]
"""From parameters and animals unseen, a row a start: all but ln N!/(N − M)!, with N last."""

_FLAT = 1e-7
_STEEP = 1e-2
_SAME_HEIGHT = 1e-6


class Climb:
    """From many starts at once. Parameters that are not `free` keep their starting value.

    The animals unseen are sinh² of a coordinate: never negative, reaching 0 in a few steps where
    that is the estimate, and on a log scale when they are many.
    """

    def __init__(
        self,
        likelihood: Likelihood,
        animals: int,
        start: Floats,
        unseen: Floats,
        free: Mask,
        free_unseen: bool = True,
    ) -> None:
        self._likelihood, self._animals = likelihood, animals
        self._free = np.column_stack([free, np.full(len(free), free_unseen)])
        self._both_free = self._free[:, :, None] & self._free[:, None, :]
        self._held = -np.eye(self._free.shape[1])
        with np.errstate(all="ignore"):
            point = np.column_stack([start, np.arcsinh(np.sqrt(unseen))])
            point, _, _, self._converged = maximise(self._stretched, point)
            self._parameters, self._unseen = point[:, :-1], np.sinh(point[:, -1]) ** 2
            self._top = self._surface(self._parameters, self._unseen)

    def best(self, rows: slice, count: int) -> tuple[Fit, Floats]:
        """The fit of a model with `count` parameters from its starts, and their values."""
        heights = np.nan_to_num(self._top.value[rows], nan=-np.inf)
        level = heights > heights.max() - _SAME_HEIGHT
        row = rows.start + int(np.argmax(level * (1 + self._converged[rows])))
        height, unseen = float(self._top.value[row]), float(self._unseen[row])
        if unseen >= MOST_UNSEEN * self._animals:
            fit = Fit(reason="no_maximum", log_likelihood=height, parameters=count)
        else:
            free, slope = self._free[row], self._top.gradient[row, -1]
            variance = _variance(-self._top.hessian[row][free][:, free])
            if variance == math.inf and slope < -_STEEP:
                # At the boundary the profile may fall without bending, as an exponential does.
                variance = float(slope**-2)
            reason = None if self._converged[row] else "no_convergence"
            fit = Fit(unseen, variance, reason, height, count, profile=partial(self._profile, row))
        return fit, self._parameters[row]

    def _profile(self, row: int, unseen: Floats) -> Floats:
        rows = np.full(len(unseen), row)
        start, free = self._parameters[rows], self._free[rows, :-1]
        return Climb(self._likelihood, self._animals, start, unseen, free, False)._top.value

    def _surface(self, parameters: Floats, unseen: Floats) -> Surface:
        value, gradient, hessian = self._likelihood(parameters, unseen)
        gradient[:, -1] += arrangements_slope(self._animals, unseen)
        hessian[:, -1, -1] += zeta(2, self._animals + unseen + 1) - zeta(2, unseen + 1)
        return Surface(value + log_arrangements(self._animals, unseen), gradient, hessian)

    def _stretched(self, point: Floats, rows: Indices) -> Surface:
        unseen, stretch = np.sinh(point[:, -1]) ** 2, np.sinh(2 * point[:, -1])
        value, gradient, hessian = self._surface(point[:, :-1], unseen)
        hessian[:, -1] *= stretch[:, None]
        hessian[:, :, -1] *= stretch[:, None]
        hessian[:, -1, -1] += gradient[:, -1] * (2 + 4 * unseen)
        gradient[:, -1] *= stretch
        gradient *= self._free[rows] & (unseen < MOST_UNSEEN * self._animals)[:, None]
        return Surface(value, gradient, np.where(self._both_free[rows], hessian, self._held))


def _variance(information: Floats) -> float:
    """Of N, from the curvature of its profile. Parameters that the data do not fix cost nothing."""
    curvature, axes = np.linalg.eigh(information[:-1, :-1])
    fixed = curvature > _FLAT
    profile = (
        information[-1, -1] - ((information[-1, :-1] @ axes)[fixed] ** 2 / curvature[fixed]).sum()
    )
    return float(1 / profile) if profile > 0 else math.inf
