"""One model's posterior: its sampling, and whether the result can be relied on."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats
from ...records.problems import Json
from ..records.temperatures import BASES
from .diagnostics import Sample
from .hazards import MAX_BASE, MAX_THRESHOLD, Model
from .likelihood import Likelihood
from .sampler import Chains

CHAINS = 8
MAX_BASE_SPAN = 8.0
"""°C. A wider 95% interval is much of the range that the base could have had anyway."""

_AIMED_ESS, _AIMED_R_HAT = 800, 1.01
_ROUND, _MAX_ROUNDS = 700, 12
_CANDIDATES = 30
"""Each chain starts from the best of this many random points."""


@dataclass(frozen=True)
class Fit:
    model: Model
    summary: Json
    """Its `parameters` are null, with a `reason`, where the fit is withheld."""
    draws: Floats | None = None
    """One row of parameters a draw. None where the fit is withheld."""
    points: Floats | None = None
    """The last of them, in the coordinates of `Space`."""


def withheld(model: Model, reason: str, **diagnostics: float | None) -> Fit:
    figures = ("parameters", "mean_deviance", "deviance_at_mean", "dic", "effective_draws", "r_hat")
    return Fit(model, {**dict.fromkeys(figures), **diagnostics, "reason": reason})


class Space:
    """Unbounded coordinates in which the posterior is nearly normal.

    A higher base leaves fewer degree-days, so base and threshold lie on a curved ridge. Measuring
    the threshold against the degree-days at that base straightens it, with a Jacobian of one.
    """

    def __init__(self, model: Model, likelihood: Likelihood) -> None:
        self._model, self._likelihood = model, likelihood
        self._log_warmth = np.log(likelihood.warmth() + 1)
        bounded = ("base", *model.shares)
        self._shares = np.array([name in bounded for name in model.parameters])
        self._exponential = ~self._shares & (np.arange(len(model.parameters)) > 1)

    def parameters(self, points: Floats) -> tuple[Floats, Floats]:
        """And the log prior of each point, in these coordinates."""
        points = points.clip(-30, 30)
        values = np.exp(points)
        shares = values / (1 + values)
        log_prior = (points - 2 * np.log1p(values)) @ self._shares
        log_prior += (points - values) @ self._exponential
        values = np.where(self._shares, shares, values)
        values[:, 0] *= MAX_BASE
        values[:, 1] *= np.exp(np.interp(values[:, 0], BASES, self._log_warmth))
        log_prior[(values[:, 1] < 1) | (values[:, 1] > MAX_THRESHOLD)] = -np.inf
        return values, log_prior

    def log_density(self, points: Floats) -> Floats:
        parameters, log_prior = self.parameters(points)
        return log_prior + self._likelihood.log(self._model, parameters)

    def start(self, chance: np.random.Generator) -> Floats:
        points = chance.normal(0, 1.5, (_CANDIDATES, len(self._shares)))
        highest = np.clip(self._likelihood.mean_celsius.mean(), 1, MAX_BASE - 1)
        bases = chance.uniform(0.02, 1, _CANDIDATES) * highest
        points[:, 0] = np.log(bases / (MAX_BASE - bases))
        log_warmth = np.interp(bases, BASES, self._log_warmth)
        log_threshold = (log_warmth + points[:, 1] / 2).clip(0.1, np.log(MAX_THRESHOLD) - 0.1)
        points[:, 1] = log_threshold - log_warmth
        # A scale of a few hundredths a day, and a sharp hinge, are as likely as any.
        points[:, 2:] += [1, -3][: points.shape[1] - 2]
        return np.asarray(points[np.argmax(self.log_density(points))])


def fit_model(model: Model, likelihood: Likelihood, seed: int) -> Fit:
    """Samples until the chains agree and the draws are enough, or gives up and says so."""
    chance = np.random.default_rng([seed, len(model.parameters)])
    space = Space(model, likelihood)
    starts = np.array([space.start(chance) for _ in range(CHAINS)])
    chains = Chains(space.log_density, starts, chance)
    chains.warm_up()
    rounds, deviances = [], []
    for _ in range(_MAX_ROUNDS):
        points, heights = chains.run(_ROUND)
        parameters, log_prior = space.parameters(points.reshape(-1, points.shape[2]))
        rounds.append(parameters.reshape(points.shape))
        deviances.append(-2 * (heights.ravel() - log_prior))
        sample = Sample(rounds)
        if sample.has_converged(_AIMED_ESS, _AIMED_R_HAT):
            break

    figures, diagnostics = sample.described(model.parameters), sample.diagnostics()
    if figures["base"]["upper"] - figures["base"]["lower"] > MAX_BASE_SPAN:
        return withheld(model, "base_unknown", **diagnostics)
    if not sample.has_converged():
        return withheld(model, "not_converged", **diagnostics)

    means = sample.draws.mean(axis=0)
    mean_deviance = float(np.mean(deviances))
    deviance_at_mean = float(-2 * likelihood.log(model, means[None])[0])
    summary = {
        "parameters": figures,
        "mean_deviance": mean_deviance,
        "deviance_at_mean": deviance_at_mean,
        "dic": 2 * mean_deviance - deviance_at_mean,
        **diagnostics,
        "reason": None,
    }
    return Fit(model, summary, sample.draws, points.reshape(-1, points.shape[2]))
