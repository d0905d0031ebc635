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
    factors, paces = basis.factors(site, chance)
    courses = weather.courses(placed + np.arange(HORIZON_DAYS), basis.draws[:, 0], chance)
    daily = courses.degree_days * paces[:, None]
    hazard = basis.model.hazard(np.cumsum(daily, axis=1) - daily / 2, basis.draws)
    # The nearest noon: the day in whose second half it is reached ends on the next date.
    by_midday = (np.cumsum(hazard, axis=1) - hazard / 2) * factors[:, None]
    moult = [_date(share, placed, by_midday, courses, basis) for share in SHARES]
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


def _date(share: float, placed: int, hazards: Floats, courses: Courses, basis: Basis) -> Json:
    reached = np.count_nonzero(hazards < -np.log1p(-share), axis=1)
    days = np.quantile(reached, [0.025, 0.5, 0.975], method="nearest").tolist()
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
