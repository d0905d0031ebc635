"""When 10%, 50% and 90% of a series' nymphs will have moulted.

A day with no readings, past or to come, is taken to be like the nearest days that have them. The
intervals carry the doubt about the parameters, not about that weather.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ...arrays import Floats, Integers
from ...records.problems import Json
from ..records.temperatures import BASES, Temperatures, at_bases, day_number, day_text
from ..settings import THESIS
from .hazards import HINGE, Model
from .posterior import Fit

SHARES = (0.1, 0.5, 0.9)
HORIZON_DAYS = 730
_DRAWS = 500
_Z_95 = 1.959964


@dataclass(frozen=True)
class Basis:
    """The parameters that forecasts use."""

    source: str
    """`study`, `thesis`, or `settings`, which have no intervals."""
    model: Model
    draws: Floats
    base: float

    @classmethod
    def of_fit(cls, fit: Fit) -> Self:
        assert fit.draws is not None
        thinned = fit.draws[np.linspace(0, len(fit.draws) - 1, _DRAWS).astype(int)]
        return cls("study", fit.model, thinned, fit.summary["parameters"]["base"]["mean"])

    @classmethod
    def of_settings(cls, settings: Json) -> Self:
        given = np.array([settings[name] for name in HINGE.parameters])
        lower, mean, upper = np.array([THESIS[name] for name in HINGE.parameters]).T
        if (given != mean).any():
            return cls("settings", HINGE, given[None], settings["base"])
        # The thesis gives each parameter's interval, but not how they vary together.
        z = np.random.default_rng(settings["seed"]).standard_normal((_DRAWS, len(mean)))
        draws = mean + z / _Z_95 * np.where(z > 0, upper - mean, mean - lower)
        draws[:, 2] = np.minimum(draws[:, 2], 1)
        return cls("thesis", HINGE, np.maximum(draws, 0), settings["base"])


@dataclass(frozen=True)
class Weather:
    """A site's degree-days on each day that is known."""

    days: Integers
    """Empty where only the site's usual temperature is known."""
    degree_days: Floats
    """By base and day."""
    celsius: Floats
    span: int
    """How many known days stand in for one that is not."""

    @classmethod
    def at(cls, readings: Temperatures | None, usual_c: float | None, span: int) -> Self | None:
        days = readings.whole_days() if readings else np.zeros(0, np.int64)
        if readings is None or not len(days):
            if usual_c is None:
                return None
            return cls(days, np.maximum(usual_c - BASES, 0)[:, None], np.array([usual_c]), 1)
        tables, means = [], []
        for run in np.split(days, np.flatnonzero(np.diff(days) > 1) + 1):
            steps = readings.between(run[0], run[-1] + 1)
            day = steps.starts.astype(np.int64)
            tables.append(steps.degree_days(day, len(run)))
            means.append(np.bincount(day, steps.lengths * steps.celsius))
        return cls(days, np.hstack(tables), np.concatenate(means), min(span, len(days)))

    def daily(self, days: Integers, bases: Floats) -> Floats:
        """The degree-days of each of `days`, for each of `bases`."""
        known = at_bases(self.degree_days, bases)
        running = np.hstack([np.zeros((len(bases), 1)), np.cumsum(known, axis=1)])
        nearest = self._nearest(days)
        daily = (running[:, nearest + self.span] - running[:, nearest]) / self.span
        measured = np.isin(days, self.days)
        daily[:, measured] = known[:, np.searchsorted(self.days, days[measured])]
        return np.asarray(daily)

    def assumed_from(self, day: int) -> Json:
        """What the weather is taken to be once the run of readings that `day` is in has ended."""
        if not len(self.days):
            return {"kind": "usual", "mean_c": float(self.celsius[0])}
        first = int(self._nearest(np.array([day]))[0])
        return {
            "kind": "recent",
            "mean_c": round(float(self.celsius[first : first + self.span].mean()), 2),
            "first": day_text(self.days[first]),
            "last": day_text(self.days[first + self.span - 1] + 1),
        }

    def _nearest(self, days: Integers) -> Integers:
        """Where the `span` known days nearest each day begin: before it, around it or after it."""
        after = np.searchsorted(self.days, days)
        last = len(self.celsius) - self.span
        starts = np.array([after - self.span, after - self.span // 2, after]).clip(0, last)
        if not len(self.days):
            return np.asarray(starts[0])
        reach = np.maximum(days - self.days[starts], self.days[starts + self.span - 1] - days)
        return np.asarray(starts[reach.argmin(axis=0), np.arange(len(days))])


def outlook(placed_on: str, ended_on: str | None, weather: Weather | None, basis: Basis) -> Json:
    """A series' degree-days up to its last readings or its end, and the dates of its moult."""
    so_far: Json = {"degree_days": None, "until": None, "days_assumed": 0}
    if weather is None:
        return {**so_far, "weather": None, "moult": None, "reason": "no_temperatures"}
    placed = day_number(placed_on)
    days = np.arange(placed, placed + HORIZON_DAYS)
    measured = np.isin(days, weather.days)
    counted = np.flatnonzero(
        measured[: max(day_number(ended_on) - placed, 0) if ended_on else None]
    )
    length = int(counted[-1]) + 1 if len(counted) else 0
    if length:
        so_far = {
            "degree_days": round(
                float(weather.daily(days[:length], np.array([basis.base])).sum()), 1
            ),
            "until": day_text(placed + length),
            "days_assumed": length - len(counted),
        }
    unmeasured = length + int(np.argmin(measured[length:])) if length < HORIZON_DAYS else length

    daily = weather.daily(days, basis.draws[:, 0])
    hazard = basis.model.hazard(np.cumsum(daily, axis=1) - daily / 2, basis.draws)
    cumulative = np.cumsum(hazard, axis=1)
    moult = []
    for share in SHARES:
        # The nearest noon: the day in whose second half it is reached ends on the next date.
        reached = np.count_nonzero(cumulative - hazard / 2 < -np.log1p(-share), axis=1)
        lower, median, upper = (
            day_text(placed + int(day)) if day < HORIZON_DAYS else None
            for day in np.quantile(reached, [0.025, 0.5, 0.975], method="nearest")
        )
        if basis.source == "settings":
            lower = upper = None
        moult.append({"share": share, "on": median, "lower": lower, "upper": upper})
    reason = None if moult[-1]["on"] else "beyond_horizon"
    assumed = weather.assumed_from(placed + unmeasured)
    return {**so_far, "weather": assumed, "moult": moult, "reason": reason}
