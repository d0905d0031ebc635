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
from .forecast import Basis, Weather, outlook
from .hazards import MODELS
from .likelihood import Likelihood
from .posterior import Fit, fit_model, withheld

MIN_CAGES = 6
MIN_SPREAD_C = 1.0
"""Between the mean temperatures of the coldest cage and the warmest."""

_BINS = 40
_CURVE_POINTS = 61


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
    basis = Basis.of_fit(best) if best else Basis.of_settings(settings)
    _add_fitted(rows, used, sites, likelihood, best, basis.base)

    @cache
    def weather(site: str) -> Weather | None:
        return Weather.at(sites.get(site), usual_c.get(site), settings["weather_days"])

    return {
        "cages": rows,
        "cages_fitted": len(used) if best else 0,
        "models": {fit.model.name: fit.summary for fit in fits},
        "best": best.model.name if best else None,
        "reason": None if best else fits[-1].summary["reason"],
        "basis": {"source": basis.source, "model": basis.model.name, "base": basis.base},
        "series": [
            {
                "site": one.site,
                "series": one.series,
                "placed_on": one.placed_on,
                **outlook(one.placed_on, one.ended_on, weather(one.site), basis),
            }
            for one in series
        ],
        "sites": {site: readings.to_json() for site, readings in sorted(sites.items())},
        "curves": {fit.model.name: _curves(fit, rows) for fit in standing},
    }


def _obstacle(cage: Cage, readings: Temperatures | None) -> Json:
    """Why a cage is left out of the fit, if it is."""
    if cage.repeated:
        return {"left_out": "lifted_twice"}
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


def _add_fitted(
    rows: list[Json],
    used: Sequence[Cage],
    sites: Mapping[str, Temperatures],
    likelihood: Likelihood | None,
    best: Fit | None,
    base: float,
) -> None:
    """Each cage's degree-days above `base`, and the share of adults that the best model expects."""
    for row in rows:
        row |= {"degree_days": None, "fitted": None}
    used_rows = [row for row in rows if not row["left_out"]]
    for cage, row in zip(used, used_rows, strict=True):
        steps = sites[cage.site].between(day_number(row["placed_on"]), day_number(cage.checked_on))
        row["degree_days"] = float(np.maximum(steps.celsius - base, 0) @ steps.lengths)
    if likelihood and best:
        means = [[figures["mean"] for figures in best.summary["parameters"].values()]]
        hazards = likelihood.cumulative_hazard(best.model, np.array(means))[0]
        for row, hazard in zip(used_rows, hazards, strict=True):
            row["fitted"] = float(-np.expm1(-hazard))


def _curves(fit: Fit, rows: Sequence[Json]) -> Json:
    """For plots: the hazard over the values of R that the cages met, and each posterior."""
    draws = Basis.of_fit(fit).draws
    most = max(row["degree_days"] or 0 for row in rows)
    ratio = np.linspace(0, most / fit.summary["parameters"]["threshold"]["mean"], _CURVE_POINTS)
    hazard = fit.model.of_ratio(np.tile(ratio, (len(draws), 1)), draws[:, 2:])
    lower, median, upper = np.quantile(hazard, [0.025, 0.5, 0.975], axis=0).round(6).tolist()
    assert fit.draws is not None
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
