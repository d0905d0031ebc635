"""Newton's method on many small problems at once.

A library optimiser takes one problem at a time, and at this size Python's overhead is all its cost.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Indices, Mask

_MOST_STEPS = 300
_LONGEST_STEP = 2.0
_SHORTEST_STEP = 1e-7
_LEAST_CURVATURE = 1e-8
_TAIL_CURVATURE = 0.02
_NEGLIGIBLE_GAIN = 1e-9


class Surface(NamedTuple):
    """Values, gradients and Hessians, with one problem to a row."""

    value: Floats
    gradient: Floats
    hessian: Floats


class Summits(NamedTuple):
    point: Floats
    value: Floats
    hessian: Floats
    converged: Mask


def maximise(surface_at: Callable[[Floats, Indices], Surface], start: Floats) -> Summits:
    """Climb from each row of `start`. `surface_at(points, rows)` serves the rows still climbing.

    The trust region is a box along the Hessian's eigenvectors, so a flat direction (confounded
    parameters, or an estimate on its way to 0 or 1) does not hold the others back.
    """
    point, rows = start.copy(), np.arange(len(start))
    value, gradient, hessian = surface_at(point, rows)
    radius = np.full(len(start), _LONGEST_STEP)
    for _ in range(_MOST_STEPS):
        curvature, axes = np.linalg.eigh(-hessian[rows])
        curvature = np.maximum(np.abs(curvature), _LEAST_CURVATURE)
        slope = (gradient[rows, None, :] @ axes)[:, 0]
        step = np.clip(slope / curvature, -radius[rows, None], radius[rows, None])
        promised = (step * (slope - curvature * step / 2)).sum(axis=1)
        # Towards a boundary the surface is an exponential tail, down which Newton creeps by 1.
        on_tail = (curvature < _TAIL_CURVATURE) & (np.abs(np.abs(step) - 1) < 0.15)
        step = np.where(on_tail, step * np.maximum(radius[rows, None], 1), step)
        trial = point[rows] + (axes @ step[..., None])[..., 0]
        with np.errstate(all="ignore"):
            reached = surface_at(trial, rows)
        gained = reached.value - value[rows]
        better = (gained > -_NEGLIGIBLE_GAIN) & np.isfinite(reached.hessian).all(axis=(1, 2))
        for kept, found in zip((point, value, gradient, hessian), (trial, *reached), strict=True):
            kept[rows[better]] = found[better]
        radius[rows] = np.where(
            better & (gained > promised / 10),
            np.minimum(2 * radius[rows], _LONGEST_STEP),
            np.abs(step).max(axis=1) / 4,
        )
        rows = rows[(promised > _NEGLIGIBLE_GAIN) & (radius[rows] > _SHORTEST_STEP)]
        if not len(rows):
            break
    return Summits(point, value, hessian, ~np.isin(np.arange(len(start)), rows))
