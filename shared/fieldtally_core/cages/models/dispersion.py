"""Whether cages differ more than binomial counts would."""

import numpy as np

from ...arrays import Floats
from ...records.problems import Json
from .likelihood import Likelihood

_LEAST_VARIANCE = 1e-9


def dispersion_of(shares: Floats, likelihood: Likelihood, parameters: int) -> Json:
    """Pearson's χ² about each cage's fitted share of adults, over its degrees of freedom."""
    from scipy.special import chdtrc

    ticks = likelihood.adults + likelihood.nymphs
    variances = np.maximum(ticks * shares * (1 - shares), _LEAST_VARIANCE)
    chi_square = float(((likelihood.adults - ticks * shares) ** 2 / variances).sum())
    freedom = len(ticks) - parameters
    p_value = float(chdtrc(freedom, chi_square))
    return {"pearson_ratio": chi_square / freedom, "p_value": p_value, "reason": None}
