"""Split R-hat and effective sample size, as in Gelman et al., Bayesian Data Analysis (2013)."""

import math

import numpy as np

from ...arrays import Floats


def diagnose(draws: Floats) -> tuple[float, float]:
    """R-hat and the effective sample size of one parameter's draws, by step and chain."""
    length = len(draws) // 2
    halves = np.concatenate([draws[:length], draws[-length:]], axis=1)
    within = halves.var(axis=0, ddof=1).mean()
    if not within > 0:
        return math.inf, 0.0
    overall = within * (length - 1) / length + halves.mean(axis=0).var(ddof=1)

    spectrum = np.fft.rfft(halves - halves.mean(axis=0), 2 * length, axis=0)
    covariance = np.fft.irfft((np.abs(spectrum) ** 2).mean(axis=1))[:length] / (length - 1)
    correlation = 1 - (within - covariance) / overall
    # Geyer's rule: sums of neighbouring lags are positive and falling, until noise takes over.
    pairs = correlation[: length // 2 * 2].reshape(-1, 2).sum(axis=1)
    time = 2 * np.minimum.accumulate(pairs).clip(min=0).sum() - 1
    return math.sqrt(overall / within), float(halves.size / max(time, 1))
