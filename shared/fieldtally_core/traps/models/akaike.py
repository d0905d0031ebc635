"""How the closed and the open models are ranked (Burnham and Anderson 2002)."""

from collections.abc import Sequence

import numpy as np

from ...arrays import Floats


def qaicc(
    neg2_log_likelihood: float, parameters: int, sample_size: int, c_hat: float
) -> float | None:
    """AICc where `c_hat` is 1. Undefined for a model with too many parameters for its sample."""
    spare = sample_size - parameters - 1
    if spare <= 0:
        return None
    return neg2_log_likelihood / c_hat + 2 * parameters + 2 * parameters * (parameters + 1) / spare


def akaike_weights(criteria: Sequence[float | None]) -> Floats:
    """A model without a criterion gets no weight. At least one must have one."""
    scores = np.array([np.inf if score is None else score for score in criteria])
    likelihoods = np.exp((scores.min() - scores) / 2)
    return np.asarray(likelihoods / likelihoods.sum())
