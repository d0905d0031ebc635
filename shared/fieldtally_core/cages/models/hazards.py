"""The two hazard models and their priors, as reconstructed from the thesis's prose.

R is the degree-days so far over `threshold`. Parameters come as rows: base, threshold, then the
model's own.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...arrays import Floats

Grid = NDArray[np.floating]

MAX_BASE = 50.0
MAX_THRESHOLD = 10_000.0
# Keeps single precision finite. No nymph outlasts a hazard anywhere near it.
_MAX_LOG_HAZARD = 40.0


@dataclass(frozen=True)
class Model:
    name: str
    parameters: tuple[str, ...]
    shares: tuple[str, ...]
    """Those of its own parameters that are uniform on (0, 1). The others are exponential."""
    of_ratio: Callable[[Grid, Grid], Grid]
    """The hazard a day at each R, for the model's own parameters."""

    def hazard(self, degree_days: Grid, parameters: Floats) -> Grid:
        """One row of `degree_days` for each row of `parameters`."""
        typed = parameters.astype(degree_days.dtype)
        return self.of_ratio(degree_days / typed[:, 1:2], typed[:, 2:])


def _power(ratio: Grid, own: Grid) -> Grid:
    """R ^ shape."""
    logs = np.log(np.maximum(ratio, 1e-30))
    logs *= own[:, :1]
    hazard: Grid = np.exp(logs.clip(-_MAX_LOG_HAZARD, _MAX_LOG_HAZARD, out=logs), out=logs)
    return hazard


def _hinge(ratio: Grid, own: Grid) -> Grid:
    """scale × (R − shape × min(R, 1))."""
    hazard: Grid = np.minimum(ratio, 1)
    hazard *= -own[:, :1]
    hazard += ratio
    hazard *= own[:, 1:]
    return hazard


POWER = Model("power", ("base", "threshold", "shape"), (), _power)
HINGE = Model("hinge", ("base", "threshold", "shape", "scale"), ("shape",), _hinge)
MODELS = {model.name: model for model in (POWER, HINGE)}
