"""The `mixed` model: cages are beta-binomial, and each site has a factor on its hazard.

Each sweep moves the shared parameters, then every site's factor by itself, so that many sites mix
as well as few.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...arrays import Floats
from ...records.problems import Json
from .diagnostics import diagnose
from .hazards import Model
from .likelihood import Likelihood
from .posterior import MAX_R_HAT, MIN_ESS, Fit, Space, described
from .proposal import Proposal

SITE_SD_SCALE = 0.5
VARIATION = ("correlation", "site_sd")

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
    return Mixed({**dict.fromkeys(figures), **diagnostics, "reason": reason})


class _Shared(NamedTuple):
    """What follows from the shared parameters, by chain."""

    values: Floats
    log_prior: Floats
    hazards: Floats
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
        self._pull = np.zeros(len(likelihood.sites))

    def shared(self, points: Floats) -> _Shared:
        from scipy.special import ndtr, ndtri

        own, log_prior = self._space.parameters(points[:, :-2])
        # Both are mapped from a standard normal, through their priors' quantiles.
        shares = ndtr(points[:, -2:]).clip(1e-7, 1 - 1e-7)
        site_sd = SITE_SD_SCALE * ndtri((1 + shares[:, 1:]) / 2)
        hazards = self._likelihood.cumulative_hazard(self._model, own)
        variances = 1 / (self._weights.sum(axis=0) + site_sd**-2)
        return _Shared(
            np.hstack([own, shares[:, :1], site_sd]),
            log_prior - (points[:, -2:] ** 2).sum(axis=1) / 2,
            hazards,
            (self._pull - np.log(hazards + _LEAST_ANCHOR) @ self._weights) * variances,
            np.sqrt(variances),
        )

    def by_site(self, shared: _Shared, effects: Floats) -> Floats:
        """Each site's part of the log density, for its standardised effect."""
        logs, site_sd = shared.centres + shared.spreads * effects, shared.values[:, -1:]
        prior = np.log(shared.spreads / site_sd) - (logs / site_sd) ** 2 / 2
        return np.asarray(prior + self._log_likelihoods(shared, logs))

    def anchor(self, shared: _Shared, effects: Floats) -> None:
        """Make the normal approximation about the middle of these chains."""
        logs = shared.centres + shared.spreads * effects
        factors = logs[:, self._likelihood.site_of]
        hazards = (shared.hazards * np.exp(factors)).clip(*_HAZARDS)
        inflation = 1 + (self._ticks - 1) * shared.values[:, -2:-1]
        information = (self._ticks * hazards**2 / np.expm1(hazards) / inflation).mean(axis=0)
        self._weights = self._membership * information[:, None]
        above, below = (self._log_likelihoods(shared, logs + step) for step in (0.01, -0.01))
        levels = (np.log(shared.hazards + _LEAST_ANCHOR) + factors) @ self._weights
        self._pull = np.median((above - below) / 0.02 + levels, axis=0)

    def _log_likelihoods(self, shared: _Shared, logs: Floats) -> Floats:
        from scipy.special import gammaln

        likelihood = self._likelihood
        hazards = (shared.hazards * np.exp(logs.clip(-30, 30))[:, likelihood.site_of]).clip(
            *_HAZARDS
        )
        size = 1 / shared.values[:, -2:-1] - 1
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
    variation = chance.normal([np.log(excess) - 2.4, -0.5], [0.3, 0.7], (len(sample), 2))
    sample = np.hstack([sample, variation])
    sweeps = _Sweeps(
        _Posterior(model, likelihood), sample[:_CHAINS].copy(), len(likelihood.sites), chance
    )
    # The first guess at the posterior is the binomial one, widened as the cages' scatter implies.
    sample[:, :-2] += (sample - sample.mean(axis=0))[:, :-2] * np.sqrt(excess)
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
        by_chain = np.concatenate(rounds)
        r_hats, sizes = np.array([diagnose(each) for each in np.moveaxis(by_chain, 2, 0)]).T
        if sizes.min() >= _AIMED_ESS and r_hats.max() <= _AIMED_R_HAT:
            break

    r_hat = float(r_hats.max()) if np.isfinite(r_hats).all() else None
    diagnostics = {"effective_draws": int(sizes.min()), "r_hat": r_hat}
    if r_hat is None or r_hat > MAX_R_HAT or sizes.min() < MIN_ESS:
        return withheld_mixed("not_converged", **diagnostics)
    draws = by_chain.reshape(-1, by_chain.shape[2])
    figures = described(names, draws, r_hats, sizes)
    summary = {
        "model": model.name,
        "parameters": {name: figures[name] for name in model.parameters},
        **{name: figures[name]["mean"] for name in VARIATION},
        "variation": {name: figures[name] for name in VARIATION},
        **diagnostics,
        "reason": None,
    }
    return Mixed(summary, draws)
