"""Akaike weights summed by structure, and model averages (Burnham and Anderson 2002)."""

from collections.abc import Sequence

import numpy as np

from ....arrays import Floats
from ....records.problems import Json
from .estimates import Estimates, at_boundary, describe
from .models import Family, Model

# Past this, an average would rest on models that the data reject.
_MOST_WEIGHT_EXCLUDED = 0.95
# Past this, an average's error would be mostly the zero variances of boundary estimates.
_MOST_WEIGHT_AT_BOUNDARY = 0.5


def summed_weights(models: Sequence[Model], weights: Floats) -> Json:
    """For each parameter, the weight of each structure, and of all those that hold each term."""
    summed: Json = {name: {"structures": {}, "terms": {}} for name in models[0].structure}
    for model, weight in zip(models, weights.tolist(), strict=True):
        for name, structure in model.structure.items():
            for kind, keys in (("structures", [structure]), ("terms", structure.split("+"))):
                for key in keys:
                    summed[name][kind][key] = summed[name][kind].get(key, 0.0) + weight
    return summed


def model_average(
    family: Family, name: str, estimates: Sequence[Estimates], weights: Floats
) -> list[Json]:
    """For each stratum, the average over the models that can estimate each value."""
    value, variance, boundary, confounded = (
        np.array(part) for part in zip(*estimates, strict=True)
    )
    value, variance = np.where(confounded, 0, value), np.where(confounded, 0, variance)
    excluded = (weights[:, None, None] * confounded).sum(axis=0)
    withheld = excluded > _MOST_WEIGHT_EXCLUDED
    share = weights[:, None, None] * ~confounded / np.where(withheld, 1, 1 - excluded)
    mean = (share * value).sum(axis=0)
    spread = variance + (value - mean) ** 2
    on_boundary = (share * boundary).sum(axis=0)
    unsure = (on_boundary > _MOST_WEIGHT_AT_BOUNDARY) | at_boundary(family, name, mean)
    return describe(
        name,
        Estimates(mean, (share * spread).sum(axis=0), unsure, withheld),
        se_buckland=np.where(unsure | withheld, np.nan, (share * np.sqrt(spread)).sum(axis=0)),
        weight_excluded=excluded,
        weight_at_boundary=on_boundary,
    )
