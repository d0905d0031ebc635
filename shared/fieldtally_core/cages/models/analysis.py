"""From lifted cages and temperatures to rates, fitted models and forecasts."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from ...arrays import Floats
from ...files.loggers.readings import moment_text
from ...records.problems import Json
from ..records.counts import Cage
from ..records.temperatures import Temperatures, day_number
from .basis import Basis, posterior_json
from .dispersion import dispersion_of
from .forecast import outlook
from .hazards import MODELS
from .likelihood import Likelihood
from .mixed import fit_mixed, withheld_mixed
from .posterior import Fit, fit_model, withheld
from .weather import Weather

MIN_CAGES = 6
MIN_SPREAD_C = 1.0
"""Between the mean temperatures of the coldest cage and the warmest."""

_BINS = 40
_CURVE_POINTS, _CURVE_DRAWS = 61, 500


class Series(NamedTuple):
    site: str
    series: str
    placed_on: str
    ended_on: str | None


def analyse(
    settings: Json,
    cages: Sequence[Cage],
    series: Sequence[Series],
    sites: Mapping[str, Temperatures],
    usual_c: Mapping[str, float | None],
) -> Json:
    """`series` are those to forecast. `usual_c` stands in, for that, where a site has no logger."""
    rows = [{**cage.to_json(), **_obstacle(cage, sites.get(cage.site))} for cage in cages]
    used = [cage for cage, row in zip(cages, rows, strict=True) if not row["left_out"]]
    likelihood = Likelihood(used, sites) if used else None
    reason = _uninformative(cages, likelihood)
    fits = [
        withheld(model, reason)
        if reason or likelihood is None
        else fit_model(model, likelihood, settings["seed"])
        for model in MODELS.values()
    ]
    standing = [fit for fit in fits if fit.draws is not None]
    best = min(standing, key=lambda fit: fit.summary["dic"], default=None)
    reason = fits[-1].summary["reason"]
    dispersion: Json = {"pearson_ratio": None, "p_value": None, "reason": reason}
    mixed, posterior, shares = withheld_mixed(reason), None, None
    if best and likelihood:
        shares = _fitted_shares(best, likelihood)
        dispersion = dispersion_of(shares, likelihood, len(best.model.parameters))
        mixed = fit_mixed(best, likelihood, dispersion["pearson_ratio"], settings["seed"])
        posterior = posterior_json(mixed, likelihood, settings["seed"])
    basis = Basis.of_posterior(posterior) if posterior else Basis.of_settings(settings)
    _add_fitted(rows, sites, shares, basis.base)

    @cache
    def weather(site: str) -> Weather | None:
        return Weather.at(sites.get(site), usual_c.get(site), settings["weather_days"])

    return {
        "cages": rows,
        "cages_fitted": len(used) if best else 0,
        "models": {fit.model.name: fit.summary for fit in fits},
        "best": best.model.name if best else None,
        "reason": None if best else reason,
        "dispersion": dispersion,
        "mixed": mixed.summary,
        "basis": basis.to_json(),
        "series": [
            {
                "site": one.site,
                "series": one.series,
                "placed_on": one.placed_on,
                **outlook(one.site, one.placed_on, one.ended_on, weather(one.site), basis),
            }
            for one in series
        ],
        "sites": {site: readings.to_json() for site, readings in sorted(sites.items())},
        "curves": {fit.model.name: _curves(fit, rows) for fit in standing},
        "posterior": posterior,
    }


def _obstacle(cage: Cage, readings: Temperatures | None) -> Json:
    """Why a cage is left out of the fit, if it is."""
    if cage.repeated:
        return {"left_out": "lifted_twice"}
    if cage.lost:
        return {"left_out": "lost"}
    if cage.placed_on is None:
        return {"left_out": "no_series"}
    if cage.checked_on <= cage.placed_on:
        return {"left_out": "no_time"}
    if readings is None:
        return {"left_out": "no_temperatures"}
    if gap := readings.first_gap(day_number(cage.placed_on), day_number(cage.checked_on)):
        return {"left_out": "gap", "gap": [moment_text(end) for end in gap]}
    return {"left_out": None if cage.fates.adults + cage.fates.alive else "no_ticks"}


def _uninformative(cages: Sequence[Cage], likelihood: Likelihood | None) -> str:
    if likelihood is None:
        return "no_temperatures" if cages else "no_cages"
    if not likelihood.adults.any():
        return "no_adults"
    if not likelihood.nymphs.any():
        return "no_nymphs"
    if len(likelihood.days) < MIN_CAGES:
        return "too_few_cages"
    return "one_regime" if np.ptp(likelihood.mean_celsius) < MIN_SPREAD_C else ""


def _fitted_shares(fit: Fit, likelihood: Likelihood) -> Floats:
    """Of adults in each cage, at the posterior mean."""
    means = [[figures["mean"] for figures in fit.summary["parameters"].values()]]
    return np.asarray(-np.expm1(-likelihood.cumulative_hazard(fit.model, np.array(means))[0]))


def _add_fitted(
    rows: list[Json], sites: Mapping[str, Temperatures], shares: Floats | None, base: float
) -> None:
    """Each cage's degree-days above `base`, and the share of adults that the best model expects."""
    for row in rows:
        row |= {"degree_days": None, "fitted": None}
    for at, row in enumerate(row for row in rows if not row["left_out"]):
        days = day_number(row["placed_on"]), day_number(row["checked_on"])
        steps = sites[row["site"]].between(*days)
        row["degree_days"] = float(np.maximum(steps.celsius - base, 0) @ steps.lengths)
        row["fitted"] = None if shares is None else float(shares[at])


def _curves(fit: Fit, rows: Sequence[Json]) -> Json:
    """For plots: the hazard over the values of R that the cages met, and each posterior."""
    assert fit.draws is not None
    draws = fit.draws[np.linspace(0, len(fit.draws) - 1, _CURVE_DRAWS).astype(int)]
    most = max(row["degree_days"] or 0 for row in rows)
    ratio = np.linspace(0, most / fit.summary["parameters"]["threshold"]["mean"], _CURVE_POINTS)
    hazard = fit.model.of_ratio(np.tile(ratio, (len(draws), 1)), draws[:, 2:])
    lower, median, upper = np.quantile(hazard, [0.025, 0.5, 0.975], axis=0).round(6).tolist()
    return {
        "hazard": {
            "ratio": ratio.round(4).tolist(),
            "lower": lower,
            "median": median,
            "upper": upper,
        },
        "posteriors": dict(zip(fit.model.parameters, map(_histogram, fit.draws.T), strict=True)),
    }


def _histogram(draws: Floats) -> Json:
    low, high = np.quantile(draws, [0.001, 0.999])
    counts, _ = np.histogram(draws, _BINS, (low, high))
    return {"low": float(low), "high": float(high), "counts": counts.tolist()}
