"""How often the cage model's 95% intervals hold the truth, on simulated studies.

A study has the thesis's size: six sites, and four series at each, with a cage lifted every 21 days
until the stop rule ends the series. It is judged on day 128, which is 42 days after the last
placing, with the weather to come unknown; and on day 174, after its last check.
"""

from collections import defaultdict
from datetime import date, timedelta
from types import SimpleNamespace
from typing import NamedTuple

import numpy as np
from scipy.signal import lfilter

from fieldtally_core.cages.models.analysis import analyse
from fieldtally_core.cages.models.basis import Basis
from fieldtally_core.cages.models.forecast import outlook
from fieldtally_core.cages.models.simulation import TRUTH, SimulatedSite
from fieldtally_core.cages.models.weather import Weather
from fieldtally_core.cages.records.counts import Cage, fates_of
from fieldtally_core.cages.records.temperatures import Temperatures
from fieldtally_core.cages.rule.series import advise
from tests.core.cages.studies import SIX_SITES, START, settings

PLACED = (2, 30, 58, 86)
MIDWAY, END = 128, 174
YEARS = (0, 1, 5)
NEW_SITES = (17.5, 15.5, 13.0)


class Truth(NamedTuple):
    correlation: float
    ticks_sd_c: float
    """How far a site's ticks are from its logger."""
    hinge: dict = TRUTH
    studies: int = 20


TRUTHS = {
    "correlation 0.15": Truth(0.15, 0, {"base": 4, "threshold": 600, "shape": 0.97, "scale": 0.08}),
    "correlation 0.4": Truth(0.4, 0),
    "0.15 and sites": Truth(0.15, 1, studies=40),
}


def day(number):
    return START + timedelta(number)


class Site:
    """Five earlier years and two to come, with warm and cold seasons (sd 1 °C) that last months."""

    def __init__(self, mean_c, truth, slow, chance):
        made = SimulatedSite.of(mean_c, day(-1826), len(slow), chance, 120)
        self.logger = SimulatedSite(made.times, made.celsius + np.repeat(slow, 12))
        now = made.times >= np.datetime64(START)
        offset = chance.normal(0, truth.ticks_sd_c)
        self.ticks = SimulatedSite(made.times[now], self.logger.celsius[now] + offset)
        self.truth = truth

    def readings(self, until, years=0):
        first, last = np.datetime64(day(-366 * years)), np.datetime64(day(until + 1))
        known = (self.logger.times >= first) & (self.logger.times < last)
        return Temperatures.merged([(self.logger.times[known], self.logger.celsius[known])])

    def cages(self, name, chance):
        for placed in map(day, PLACED):
            data = {"site": name, "series": str(placed), "cages": 8}
            placing, lifted = SimpleNamespace(data=data, observed_on=str(placed)), {}
            found = {}
            while (advice := advise(settings(), placing, lifted, found.get))["next_on"]:
                checked = date.fromisoformat(advice["next_on"])
                if checked > day(END):
                    break
                correlation, _, hinge, _ = self.truth
                fates = fates_of(self.ticks.check(placed, checked, chance, correlation, hinge))
                lifted[advice["next_cage"]] = SimpleNamespace(observed_on=str(checked), data={})
                found[advice["next_cage"]] = fates
                yield Cage(name, str(placed), str(len(lifted)), str(placed), str(checked), fates)

    def true_date(self, placed, share):
        """The noon nearest the moment at which this share has moulted."""
        low, high = 0, 600
        while high - low > 1:
            middle = (low + high) // 2
            reached = self.ticks.moulted(placed, placed + timedelta(middle), self.truth.hinge)
            low, high = (middle, high) if reached < share else (low, middle)
        ends = [
            self.ticks.moulted(placed, placed + timedelta(n), self.truth.hinge) for n in (low, high)
        ]
        return placed + timedelta(low if share - ends[0] < ends[1] - share else high)


def one_study(truth, seed, moments=(MIDWAY, END)):
    """Yields each figure's name and value: for an interval that is shown, whether it holds."""
    chance = np.random.default_rng(seed)
    memory = np.exp(-1 / 60)
    slow = lfilter([np.sqrt(1 - memory**2)], [1, -memory], chance.standard_normal(2800))[244:]
    sites = {f"S{at}": Site(c, truth, slow, chance) for at, c in enumerate(SIX_SITES)}
    others = {f"N{at}": Site(c, truth, slow, chance) for at, c in enumerate(NEW_SITES)}
    cages = [cage for name, site in sites.items() for cage in site.cages(name, chance)]
    for now in moments:
        when = "midway" if now == MIDWAY else "end"
        lifted = [cage for cage in cages if cage.checked_on <= str(day(now))]
        readings = {name: site.readings(now) for name, site in sites.items()}
        found = analyse(settings(), lifted, [], readings, {})
        mixed = found["mixed"]
        yield f"{when}/fitted", not mixed["reason"]
        if mixed["reason"]:
            continue
        yield f"{when}/least ess", mixed["effective_draws"]
        yield f"{when}/overdispersed", found["dispersion"]["p_value"] < 0.05
        yield f"{when}/hinge", mixed["model"] == "hinge"
        for name, fit in (("binomial ", found["models"][found["best"]]), ("", mixed)):
            # Only the base means the same in both hazards.
            for parameter in truth.hinge if mixed["model"] == "hinge" and not name else ["base"]:
                figures = fit["parameters"][parameter]
                held = figures["lower"] <= truth.hinge[parameter] <= figures["upper"]
                yield f"{when}/{name}{parameter}", held
        basis = Basis.of_posterior(found["posterior"])
        if now == END:
            yield from _dates("end/fitted site", sites, day(PLACED[1]), END, 0, basis)
            yield from _dates("end/new site", others, day(PLACED[1]), END, 0, basis)
        else:
            for years in YEARS:
                yield from _dates(
                    f"midway/{years} years", sites, day(PLACED[-1]), now, years, basis
                )


def _dates(label, sites, placed, now, years, basis):
    for name, site in sites.items():
        weather = Weather.at(site.readings(now, years), None, 14)
        for moult in outlook(name, str(placed), None, weather, basis)["moult"]:
            yield f"{label} shown", not moult["scenario"]
            if not moult["scenario"]:
                lower, upper = moult["lower"], moult["upper"] or "9999-12-31"
                held = lower <= str(site.true_date(placed, moult["share"])) <= upper
                yield f"{label} dates", held
                yield f"{label} {moult['share']:.0%}", held
                yield f"{label} width", (date.fromisoformat(upper) - date.fromisoformat(lower)).days


def coverage(truth, studies, first_seed=0, moments=(MIDWAY, END)):
    """Each figure's values, over the studies."""
    values = defaultdict(list)
    for seed in range(first_seed, first_seed + studies):
        for name, value in one_study(truth, seed, moments):
            values[name].append(value)
    return values


def _summary(name, values):
    if name.endswith("ess"):
        return min(values)
    if name.endswith("width"):
        return f"{np.median(values):.0f} days"
    return f"{np.mean(values):.0%} of {len(values)}"


def measure() -> dict:
    found = defaultdict(dict)
    for at, (label, truth) in enumerate(TRUTHS.items()):
        for name, values in sorted(coverage(truth, truth.studies, 100 * at).items()):
            when, figure = name.split("/")
            found[f"{label}, {when}"][figure] = _summary(name, values)
    return found
