"""How many infested herds each set of months finds (Vaillant, Argenté and Boulard, 1997)."""

import math
import statistics
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import combinations
from typing import NamedTuple

from ...records.problems import Json
from ..settings import Season
from .variance import analysis_of_variance

Patterns = Counter[frozenset[int]]
"""The number of herds found infested in exactly each set of months."""


class Count(NamedTuple):
    day: str
    herd: str
    infested: bool


def sensitivities(season: Season, counts: Iterable[Count]) -> Json:
    """Of a herd's counts in one month the earliest is used, and on one day the first given.

    `periods` leaves out the whole season, whose sensitivity is 1 by definition. `sensitivity` is
    that of `best`, the month with the most points for its cost, and `lower` and `upper` its 95%
    interval.

    >>> found = sensitivities(Season.of({"last_month": 5}), [
    ...     Count("2026-04-15", "a", False), Count("2026-05-15", "a", True)])
    >>> found["best"], found["sensitivity"]
    ([5], 1.0)
    """
    results: dict[int, dict[str, dict[int, bool]]] = {}
    outside = repeated = 0
    for count in sorted(counts, key=lambda count: count.day):
        if place := season.place(count.day):
            by_month = results.setdefault(place[0], {}).setdefault(count.herd, {})
            repeated += place[1] in by_month
            by_month.setdefault(place[1], count.infested)
        else:
            outside += 1
    years, patterns = [], {}
    for year, herds in results.items():
        complete = [found for found in herds.values() if len(found) == len(season.months)]
        infested = [found for found in complete if any(found.values())]
        patterns[year] = Counter(frozenset(filter(found.get, found)) for found in infested)
        years.append(
            {
                "year": year,
                "herds": len(complete),
                "infested": len(infested),
                "incomplete": len(herds) - len(complete),
            }
        )
    periods = [_period(season, months, patterns) for months in _month_sets(season)]
    usable = [str(year) for year in patterns if patterns[year]]
    single_months = periods[: len(season.months)]
    # Several months can at best tie with one for their cost, and rounding would break the tie.
    best = max(single_months, key=lambda period: period["mean"]) if usable else None
    return {
        "periods": periods,
        "anova": analysis_of_variance(
            [[period["by_year"][year] for year in usable] for period in single_months]
        ),
        "best": best and best["months"],
        "sensitivity": best and best["mean"],
        **_interval(season, best, patterns),
        "reason": _reason(years, len(usable)),
        "years": years,
        "unused_counts": {"outside_season": outside, "repeated": repeated},
    }


def _month_sets(season: Season) -> Iterator[list[int]]:
    """In the order of the article's table II: by size, and the most compact first."""
    for size in range(1, len(season.months)):
        sets = combinations(range(len(season.months)), size)
        for steps in sorted(sets, key=lambda steps: steps[-1] - steps[0]):
            yield [season.months[step] for step in steps]


def _period(season: Season, months: list[int], patterns: dict[int, Patterns]) -> Json:
    by_year = {str(year): _share_found(months, herds) for year, herds in patterns.items()}
    known = [share for share in by_year.values() if share is not None]
    mean = statistics.fmean(known) if known else None
    return {
        "months": months,
        "by_year": by_year,
        "mean": mean,
        "half_width": 2 * statistics.stdev(known) / math.sqrt(len(known)) if known[1:] else None,
        "points_per_cost": mean and 1000 * mean / (season.count_cost * len(months)),
    }


def _interval(season: Season, best: Json | None, patterns: dict[int, Patterns]) -> Json:
    """Years can agree by chance, so the margin alone is too narrow when infested herds are few.

    It is widened to Clopper and Pearson's interval, on the number of herds that would give the
    mean its binomial variance. The risk is split between the months, as the best one was picked.
    """
    if best is None:
        return {"lower": None, "upper": None}
    from scipy.special import betaincinv  # On use: deciding must stay quick to start.

    sizes = [herds.total() for herds in patterns.values() if herds]
    herds = len(sizes) ** 2 / sum(1 / size for size in sizes)
    mean, margin, tail = best["mean"], best["half_width"] or 0, 0.025 / len(season.months)
    found, missed = herds * mean, herds * (1 - mean)
    lower = float(betaincinv(found, missed + 1, tail)) if found else 0.0
    upper = float(betaincinv(found + 1, missed, 1 - tail)) if missed else 1.0
    return {
        "lower": max(0.0, min(lower, mean - margin)),
        "upper": min(1.0, max(upper, mean + margin)),
    }


def _share_found(months: list[int], herds: Patterns) -> float | None:
    found = sum(number for pattern, number in herds.items() if not pattern.isdisjoint(months))
    return found / herds.total() if herds else None


def _reason(years: list[Json], usable: int) -> str | None:
    """Why some figures are null."""
    if not any(year["herds"] for year in years):
        return "no_complete_herd"
    return {0: "no_infested_herd", 1: "one_year"}.get(usable)
