"""Split R-hat and effective sample size, as in Gelman et al., Bayesian Data Analysis (2013)."""

import math
from collections.abc import Sequence

import numpy as np

from ...arrays import Floats
from ...records.problems import Json

_MIN_ESS, _MAX_R_HAT = 400, 1.05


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


class Sample:
    """The draws so far, and how far they can be relied on."""

    def __init__(self, rounds: Sequence[Floats]) -> None:
        """Each round is by step, chain and parameter."""
        by_chain = np.concatenate(rounds)
        self.draws = by_chain.reshape(-1, by_chain.shape[2])
        self._r_hats, self._sizes = np.array([*map(diagnose, np.moveaxis(by_chain, 2, 0))]).T

    def has_converged(self, ess: float = _MIN_ESS, r_hat: float = _MAX_R_HAT) -> bool:
        return bool(self._sizes.min() >= ess and self._r_hats.max() <= r_hat)

    def diagnostics(self) -> Json:
        r_hat = float(self._r_hats.max()) if np.isfinite(self._r_hats).all() else None
        return {"effective_draws": int(self._sizes.min()), "r_hat": r_hat}

    def described(self, names: Sequence[str]) -> Json:
        """The figures of the first parameters, under these names."""
        lower, upper = np.quantile(self.draws, [0.025, 0.975], axis=0)
        columns = {"mean": self.draws.mean(axis=0), "sd": self.draws.std(axis=0, ddof=1)}
        columns |= {"lower": lower, "upper": upper}
        columns |= {"r_hat": self._r_hats, "ess": self._sizes.round()}
        return {
            name: {figure: float(values[at]) for figure, values in columns.items()}
            for at, name in enumerate(names)
        }
