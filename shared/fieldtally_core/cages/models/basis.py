"""The parameters that forecasts use: a study's own posterior, or its starting values."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np

from ...arrays import Floats
from ...records.names import name_key
from ...records.problems import InputError, Json
from ..settings import THESIS
from .hazards import HINGE, MAX_BASE, MODELS, Model
from .likelihood import Likelihood
from .mixed import VARIATION, Mixed, site_factors

_DRAWS = 500
_DIGITS = 6


@dataclass(frozen=True)
class Basis:
    source: str
    """`study`, or `thesis` or `settings`, which give no intervals."""
    model: Model
    draws: Floats
    base: float
    seed: int
    site_sds: Floats | float = 0.0
    timings: Floats | float = 0.0
    log_factors: dict[str, Floats] = field(default_factory=dict)
    """Of the sites whose cages were fitted, by `name_key`."""
    studied_c: Sequence[float] | None = None
    """The least and the greatest of the fitted cages' mean temperatures."""

    @classmethod
    def of_settings(cls, settings: Json) -> Self:
        given = {name: settings[name] for name in HINGE.parameters}
        draws = np.tile(np.array(list(given.values()), float), (_DRAWS, 1))
        source = "thesis" if given == THESIS else "settings"
        return cls(source, HINGE, draws, settings["base"], settings["seed"])

    @classmethod
    def of_posterior(cls, posterior: Any) -> Self:
        """From `posterior_json`, perhaps by way of a file. Raises `InputError`."""
        try:
            model = MODELS[posterior["model"]]
            own, sites = len(model.parameters), posterior["sites"]
            draws = np.array(posterior["draws"], float).reshape(
                _DRAWS, own + len(VARIATION) + len(sites)
            )
            low, high = map(float, posterior["studied_c"])
            factors = dict(zip(map(name_key, sites), draws.T[own + len(VARIATION) :], strict=True))
            base, seed = float(posterior["base"]), abs(int(posterior["seed"]))
        except (KeyError, TypeError, ValueError, AttributeError, OverflowError):
            raise InputError("cage_fit_unreadable") from None
        in_range = draws[:, : own + len(VARIATION)].min() >= 0 and draws[:, 1].min() >= 1
        bases = np.append(draws[:, 0], base)
        if not (
            np.isfinite(draws).all() and in_range and ((bases >= 0) & (bases <= MAX_BASE)).all()
        ):
            raise InputError("cage_fit_unreadable")
        sds, timings = draws[:, own + 1], draws[:, own + 2]
        return cls("study", model, draws[:, :own], base, seed, sds, timings, factors, (low, high))

    def factors(self, site: str | None, chance: np.random.Generator) -> tuple[Floats, Floats]:
        """On the hazard and the degree-days, by draw. A site with no fitted cage draws its own."""
        drawn = self.site_sds * chance.standard_normal(len(self.draws))
        return site_factors(self.log_factors.get(name_key(site or ""), drawn), self.timings)

    def to_json(self) -> Json:
        studied = self.studied_c and list(self.studied_c)
        return {
            "source": self.source,
            "model": self.model.name,
            "base": self.base,
            "studied_c": studied,
        }


def posterior_json(mixed: Mixed, likelihood: Likelihood, seed: int) -> Json | None:
    """All that a later prediction needs of a fit."""
    if mixed.draws is None:
        return None
    thinned = np.random.default_rng(seed).choice(mixed.draws, _DRAWS, replace=False)
    warmth = likelihood.mean_celsius
    return {
        "model": mixed.summary["model"],
        "base": mixed.summary["parameters"]["base"]["mean"],
        "seed": seed,
        "sites": likelihood.sites,
        "studied_c": [round(float(warmth.min()), 2), round(float(warmth.max()), 2)],
        "draws": [[float(f"{value:.{_DIGITS}g}") for value in row] for row in thinned.tolist()],
    }
