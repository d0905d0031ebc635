"""When 10%, 50% and 90% of the nymphs placed at a site on some day will have moulted.

A date has a 95% interval only if it comes from the study's own fit, and the weather up to the end
of that interval is measured or known from earlier years. Any other date is a scenario.
"""

import numpy as np

from ...arrays import Floats
from ...records.problems import Json
from ..records.temperatures import day_number, day_text
from .basis import Basis
from .weather import Courses, Weather

SHARES = (0.1, 0.5, 0.9)
HORIZON_DAYS = 730
_ASSUMED_DAYS, _ASSUMED_SHARE = 3, 0.05
"""So few days, or so small a share of them, may be assumed within an interval."""
_MARGIN_C = 0.5


def outlook(
    site: str | None, placed_on: str, ended_on: str | None, weather: Weather | None, basis: Basis
) -> Json:
    """The degree-days up to the last readings or `ended_on`, and the dates of the moult."""
    placed = day_number(placed_on)
    found = _so_far(placed, ended_on, weather, basis.base)
    if weather is None:
        unknown = dict.fromkeys(("weather", "moult", "mean_c", "beyond_studied"))
        return {**found, **unknown, "reason": "no_temperatures"}
    chance = np.random.default_rng([basis.seed, 1])
    factors = basis.factors(site, chance)
    courses = weather.courses(placed + np.arange(HORIZON_DAYS), basis.draws[:, 0], chance)
    daily = courses.degree_days
    hazard = basis.model.hazard(np.cumsum(daily, axis=1) - daily / 2, basis.draws)
    reached = _days_to_moult(np.cumsum(hazard, axis=1) - hazard / 2, factors)
    moult = [_date(*one, placed, courses, basis) for one in zip(SHARES, reached, strict=True)]
    last = moult[-1]["on"]
    length = day_number(last) - placed if last else HORIZON_DAYS
    mean_c = round(float(courses.celsius[: max(length, 1)].mean()), 2)
    studied = basis.studied_c
    return {
        **found,
        "weather": courses.description,
        "moult": moult,
        "mean_c": mean_c,
        "beyond_studied": studied
        and not studied[0] - _MARGIN_C <= mean_c <= studied[1] + _MARGIN_C,
        "reason": None if last else "beyond_horizon",
    }


def _days_to_moult(by_midday: Floats, factors: Floats) -> Floats:
    """By share and draw, from the cumulative hazard in the middle of each day.

    A site's factor may also stand for ticks that are warmer or colder than its logger, which moves
    the start of the moult as well. Every other draw takes it so: with the same 50% date, and the
    other dates in proportion.
    """
    goals = -np.log1p(-np.array(SHARES))
    reached = np.array([_crossing(by_midday, goal / factors) for goal in goals])
    plain = np.array([_crossing(by_midday, np.full(len(factors), goal)) for goal in goals])
    stretched = (np.arange(len(factors)) % 2 == 1) & (np.maximum(reached, plain) < HORIZON_DAYS)
    return np.where(stretched & stretched[1], plain * reached[1] / plain[1], reached)


def _crossing(by_midday: Floats, goals: Floats) -> Floats:
    """The days after which each row reaches its goal."""
    after = np.count_nonzero(by_midday < goals[:, None], axis=1)
    at = after.clip(1, HORIZON_DAYS - 1)
    low, high = (by_midday[np.arange(len(goals)), day] for day in (at - 1, at))
    part = ((goals - low) / np.maximum(high - low, 1e-300)).clip(0, 1)
    return np.where(after < HORIZON_DAYS, at - 0.5 + part, HORIZON_DAYS)


def _date(share: float, reached: Floats, placed: int, courses: Courses, basis: Basis) -> Json:
    days = np.rint(np.quantile(reached, [0.025, 0.5, 0.975], method="nearest")).astype(int).tolist()
    lower, median, upper = (day_text(placed + day) if day < HORIZON_DAYS else None for day in days)
    assumed = np.count_nonzero(~courses.supported[: days[2]])
    scenario = None
    if basis.source != "study":
        scenario = "no_fit"
    elif assumed > max(_ASSUMED_DAYS, _ASSUMED_SHARE * days[2]):
        scenario = "weather_assumed"
    if scenario:
        lower = upper = None
    return {"share": share, "on": median, "lower": lower, "upper": upper, "scenario": scenario}


def _so_far(placed: int, ended_on: str | None, weather: Weather | None, base: float) -> Json:
    length = min(max(day_number(ended_on) - placed, 0), HORIZON_DAYS) if ended_on else HORIZON_DAYS
    days = placed + np.arange(length)
    if weather is None or not len(counted := np.flatnonzero(np.isin(days, weather.days))):
        return {"degree_days": None, "until": None, "days_assumed": 0}
    length = int(counted[-1]) + 1
    return {
        "degree_days": round(float(weather.daily(days[:length], np.array([base])).sum()), 1),
        "until": day_text(placed + length),
        "days_assumed": length - len(counted),
    }
