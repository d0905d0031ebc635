"""The choice of a model by AICc: a substitute for CAPTURE's function, which is not public."""

from collections.abc import Mapping

from ....records.problems import Json
from ..akaike import akaike_weights
from .closure import chi_square
from .mixtures import MIXTURES

# One for each combination of time, behaviour and heterogeneity.
CANDIDATES = ("M0", "Mt", "Mb", "Mtb", *MIXTURES)
_NESTED = (
    ("M0", "Mt"),
    ("M0", "Mb"),
    ("M0", "Mh_mixture"),
    ("Mt", "Mtb"),
    ("Mb", "Mtb"),
    ("Mt", "Mth_mixture"),
    ("Mh_mixture", "Mth_mixture"),
    ("Mb", "Mbh_mixture"),
    ("Mh_mixture", "Mbh_mixture"),
    ("Mth_mixture", "Mtbh"),
    ("Mbh_mixture", "Mtbh"),
)


def rank(models: Mapping[str, Json]) -> list[Json]:
    """Best first. A model that fits well but cannot fix N keeps its place."""
    scores = {name: models[name].get("AICc") for name in CANDIDATES}
    ranked = sorted((score, name) for name, score in scores.items() if score is not None)
    weights = akaike_weights([score for score, _ in ranked]).tolist() if ranked else []
    return [
        {"model": name, "delta_AICc": score - ranked[0][0], "weight": weight}
        for (score, name), weight in zip(ranked, weights, strict=True)
    ]


def likelihood_ratio_tests(models: Mapping[str, Json]) -> list[Json]:
    fitted = (pair for pair in _NESTED if all("K" in models[name] for name in pair))
    return [_test(models, *pair) for pair in fitted]


def _test(models: Mapping[str, Json], simpler: str, richer: str) -> Json:
    gain = max(0.0, models[simpler]["neg2logL"] - models[richer]["neg2logL"])
    return {
        "simpler": simpler,
        "richer": richer,
        **chi_square(gain, models[richer]["K"] - models[simpler]["K"]),
        # One class is on the edge of two, where the statistic is not quite chi-square.
        "approximate": richer in MIXTURES and simpler not in MIXTURES,
    }
