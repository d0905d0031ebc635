"""The `mixed` model: cages are beta-binomial, and each site has a factor on its hazard.

Ticks that are warmer or colder than their logger also start to moult earlier or later, which a
factor on the hazard cannot show. So part of the factor may act on the degree-days instead.

Each sweep moves the shared parameters, then every site's factor by itself, so that many sites mix
as well as few.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...arrays import Floats
from ...records.problems import Json
from ...reporting.language import ENGLISH
from .diagnostics import Sample
from .hazards import Model
from .likelihood import Likelihood
from .posterior import Fit, Space
from .proposal import Proposal

SITE_SD_SCALE = 0.5
VARIATION = ("correlation", "site_sd", "timing")
"""`timing` is the share of a site's log factor that acts through its degree-days."""

_CORRELATION, _SITE_SD, _TIMING = -3, -2, -1
_PACE_PER_LOG = 0.3
"""About halfway through the moult, 3% more degree-days do as much as 10% more hazard."""
_CHAINS = 16
_WARM_UP = (40, 40, 60, 100)
_ROUND, _MAX_ROUNDS = 200, 30
_AIMED_ESS, _AIMED_R_HAT = 500, 1.03
_HAZARDS = (1e-12, 600.0)
"""Beyond these, a cage's chance of its counts would underflow."""
_LEAST_ANCHOR = 1e-4
_SITE_STEP = 1.25
"""The sd of the normal from which a site's standardised effect is proposed."""


@dataclass(frozen=True)
class Mixed:
    summary: Json
    """Its `parameters` are null, with a `reason`, where the fit is withheld."""
    draws: Floats | None = None
    """A row has the model's parameters, those of `VARIATION`, then each site's log factor."""


def withheld_mixed(reason: str, **diagnostics: float | None) -> Mixed:
    figures = ("model", "parameters", *VARIATION, "variation", "effective_draws", "r_hat")
    return Mixed({**dict.fromkeys(figures), **diagnostics, "reason": reason, "caution": None})


def site_factors(logs: Floats, timing: Floats | float) -> tuple[Floats, Floats]:
    """On the hazard and on the degree-days, for sites' log factors."""
    logs = logs.clip(-20, 20)
    return np.exp((1 - timing) * logs), np.exp(_PACE_PER_LOG * timing * logs)


class _Shared(NamedTuple):
    """What follows from the shared parameters, by chain."""

    values: Floats
    log_prior: Floats
    centres: Floats
    """With `spreads`, about where each site's log factor must then lie."""
    spreads: Floats


class _Posterior:
    """In coordinates that leave the sites' effects nearly independent of all else.

    A plain or a non-centred effect is tied to the hazard's scale and to `site_sd`. Each is instead
    measured from its conditional mean, in conditional sds, both by a normal approximation.
    """

    def __init__(self, model: Model, likelihood: Likelihood) -> None:
        self._model, self._likelihood = model, likelihood
        self._space = Space(model, likelihood)
        self._membership = np.eye(len(likelihood.sites))[likelihood.site_of]
        self._ticks = likelihood.adults + likelihood.nymphs
        self._weights = np.zeros_like(self._membership)
        self._anchors, self._information, self._pull = np.zeros((3, 1, len(likelihood.sites)))

    def shared(self, points: Floats) -> _Shared:
        from scipy.special import ndtr, ndtri

        own, log_prior = self._space.parameters(points[:, :_CORRELATION])
        # These are mapped from a standard normal, through their priors' quantiles.
        values = np.hstack([own, ndtr(points[:, _CORRELATION:]).clip(1e-7, 1 - 1e-7)])
        values[:, _SITE_SD] = SITE_SD_SCALE * ndtri((1 + values[:, _SITE_SD]) / 2)
        variances = 1 / (self._information + values[:, _SITE_SD, None] ** -2)
        return _Shared(
            values,
            log_prior - (points[:, _CORRELATION:] ** 2).sum(axis=1) / 2,
            (self._pull - self._levels(values, self._anchors) @ self._weights) * variances,
            np.sqrt(variances),
        )

    def by_site(self, shared: _Shared, effects: Floats) -> Floats:
        """Each site's part of the log density, for its standardised effect."""
        logs, site_sd = shared.centres + shared.spreads * effects, shared.values[:, _SITE_SD, None]
        prior = np.log(shared.spreads / site_sd) - (logs / site_sd) ** 2 / 2
        return np.asarray(prior + self._log_likelihoods(shared.values, logs))

    def anchor(self, shared: _Shared, effects: Floats) -> None:
        """Make the normal approximation about the middle of these chains."""
        values, logs = shared.values, shared.centres + shared.spreads * effects

        def slopes(of: Callable[[Floats, Floats], Floats]) -> Floats:
            return (of(values, logs + 0.02) - of(values, logs - 0.02)) / 0.04

        hazards, steepness = self._hazards(values, logs), slopes(self._levels)
        inflation = 1 + (self._ticks - 1) * values[:, _CORRELATION, None]
        information = self._ticks * hazards**2 / np.expm1(hazards) / inflation
        self._weights = self._membership * (information * steepness).mean(axis=0)[:, None]
        self._information = (information * steepness**2).mean(axis=0) @ self._membership
        self._anchors = logs.mean(axis=0, keepdims=True)
        levels = self._levels(values, self._anchors) @ self._weights
        pulls = slopes(self._log_likelihoods) + self._information * logs + levels
        self._pull = np.median(pulls, axis=0)

    def _hazards(self, values: Floats, logs: Floats) -> Floats:
        factors, paces = site_factors(logs, values[:, _TIMING, None])
        hazards = self._likelihood.cumulative_hazard(self._model, values[:, :_CORRELATION], paces)
        return (hazards * factors[:, self._likelihood.site_of]).clip(*_HAZARDS)

    def _levels(self, values: Floats, logs: Floats) -> Floats:
        return np.log(self._hazards(values, logs) + _LEAST_ANCHOR)

    def _log_likelihoods(self, values: Floats, logs: Floats) -> Floats:
        from scipy.special import gammaln

        likelihood, hazards = self._likelihood, self._hazards(values, logs)
        size = 1 / values[:, _CORRELATION, None] - 1
        a, b = -size * np.expm1(-hazards), size * np.exp(-hazards)
        cages = gammaln(a + likelihood.adults) - gammaln(a) + gammaln(b + likelihood.nymphs)
        cages += gammaln(size) - gammaln(b) - gammaln(size + self._ticks)
        return np.asarray(cages @ self._membership)


class _Sweeps:
    def __init__(
        self, posterior: _Posterior, starts: Floats, sites: int, chance: np.random.Generator
    ) -> None:
        self._posterior, self._chance, self._points = posterior, chance, starts
        self._effects = np.zeros((len(starts), sites))
        self._shared = posterior.shared(starts)

    def anchor(self) -> None:
        self._posterior.anchor(self._shared, self._effects)
        self._shared = self._posterior.shared(self._points)

    def run(self, length: int, proposal: Proposal) -> tuple[Floats, Floats]:
        """The points, and the draws as `Mixed` has them, by sweep and chain."""
        posterior, chance, count = self._posterior, self._chance, len(self._points)
        shared, effects = self._shared, self._effects
        heights = posterior.by_site(shared, effects)
        points, draws = [], []
        for sweep in range(length):
            move = proposal.step if sweep % 3 == 2 else proposal.leap
            proposed, correction = move(self._points, chance)
            other = posterior.shared(proposed)
            reached = posterior.by_site(other, effects)
            gain = (reached - heights).sum(axis=1) + other.log_prior - shared.log_prior
            taken = gain + correction > -chance.standard_exponential(count)
            for held, new in zip(
                (self._points, heights, *shared), (proposed, reached, *other), strict=True
            ):
                held[taken] = new[taken]

            if sweep % 3 == 0:
                fresh = chance.normal(0, _SITE_STEP, effects.shape)
                reached = posterior.by_site(shared, fresh)
                gain = reached - heights + (fresh**2 - effects**2) / (2 * _SITE_STEP**2)
                taken = gain > -chance.standard_exponential(effects.shape)
                effects[taken], heights[taken] = fresh[taken], reached[taken]
            points.append(self._points.copy())
            draws.append(np.hstack([shared.values, shared.centres + shared.spreads * effects]))
        return np.array(points), np.array(draws)


def fit_mixed(binomial: Fit, likelihood: Likelihood, dispersion: float, seed: int) -> Mixed:
    """With the hazard of `binomial`, from whose draws the chains start."""
    assert binomial.points is not None
    model, chance = binomial.model, np.random.default_rng([seed, 0])
    sample = chance.choice(binomial.points, 50 * _CHAINS)
    excess = np.clip(dispersion, 1, 10)
    variation = chance.normal([np.log(excess) - 2.4, -0.5, 0], [0.3, 0.7, 1], (len(sample), 3))
    sample = np.hstack([sample, variation])
    sweeps = _Sweeps(
        _Posterior(model, likelihood), sample[:_CHAINS].copy(), len(likelihood.sites), chance
    )
    # The first guess at the posterior is the binomial one, widened as the cages' scatter implies.
    own = sample[:, :_CORRELATION]
    own += (own - own.mean(axis=0)) * np.sqrt(excess)
    for length in _WARM_UP:
        sweeps.anchor()
        points, _ = sweeps.run(length, Proposal(sample, chance))
        sample = points[length // 4 :].reshape(-1, points.shape[2])

    names = (*model.parameters, *VARIATION)
    rounds: list[Floats] = []
    for _ in range(_MAX_ROUNDS):
        points, draws = sweeps.run(_ROUND, Proposal(sample, chance))
        sample = np.vstack([sample, points[::2].reshape(-1, len(names))])
        rounds.append(draws)
        drawn = Sample(rounds)
        if drawn.has_converged(_AIMED_ESS, _AIMED_R_HAT):
            break

    if not drawn.has_converged():
        return withheld_mixed("not_converged", **drawn.diagnostics())
    figures = drawn.described(names)
    summary = {
        "model": model.name,
        "parameters": {name: figures[name] for name in model.parameters},
        **{name: figures[name]["mean"] for name in VARIATION},
        "variation": {name: figures[name] for name in VARIATION},
        **drawn.diagnostics(),
        "reason": None,
        "caution": ENGLISH("cages.fit.caution"),
    }
    return Mixed(summary, drawn.draws)
