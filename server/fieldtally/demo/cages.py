"""A season of cages at four simulated sites with loggers, and the real table of site T."""

import base64
import gzip
from collections.abc import Iterator
from datetime import date, timedelta

import numpy as np

from fieldtally_core.cages.models.simulation import SimulatedSite
from fieldtally_core.cages.records.counts import STAGES, fates_of, incubated
from fieldtally_core.cages.rule.series import lifting_order
from fieldtally_core.records.problems import Json

from ..client import Client, new_record
from .study import DemoStudy, as_imported, send_as

NAME = "Tick moulting (simulated sites, and the real site T)"
_SEED = 2012
_SITES = {
    "Lowland (simulated)": (1200, 18.5),
    "Foothill (simulated)": (1450, 16.5),
    "Plateau (simulated)": (1750, 14.5),
    "Summit (simulated)": (2000, 12.5),
}
"""Each one's altitude and mean temperature."""
_LOGGED_DAYS = 365 + 170
"""The season and the year before it, which gives the forecasts their intervals."""
_PLACED_DAYS_AGO = (168, 119, 63)
_CAGES, _INTERVAL_DAYS, _INCUBATION_DAYS = 7, 21, 25
_CORRELATION = 0.15

_REAL_SITE = "T (Guinat, 2012)"
_CREDIT = "Real counts, from annex 2 of Guinat (2012). Its temperatures were not published."
# By day of placing: the day of the check, the five stages, and moulted and dead in the incubator.
_SITE_T = {
    "06-01": [
        ("06-22", 26, 1, 1, 0, 0, 26, 1), ("07-13", 2, 25, 2, 0, 0, 23, 4),
        ("08-03", 0, 28, 2, 0, 0, 28, 0), ("08-28", 0, 29, 1, 0, 0, 29, 0),
        ("09-21", 0, 28, 0, 0, 0, 28, 0), ("10-19", 0, 14, 0, 9, 0, 6, 8),
        ("11-16", 0, 0, 0, 24, 1, 0, 0),
    ],
    "06-29": [
        ("07-20", 28, 0, 2, 0, 0, 27, 1), ("08-10", 19, 0, 5, 0, 0, 16, 3),
        ("08-31", 27, 0, 2, 0, 0, 27, 0), ("09-21", 1, 27, 0, 0, 0, 27, 1),
        ("10-19", 2, 16, 4, 1, 0, 16, 2), ("11-16", 0, 20, 3, 1, 0, 3, 17),
    ],
    "07-27": [
        ("08-17", 28, 0, 2, 0, 0, 23, 5), ("09-07", 4, 20, 2, 0, 0, 23, 1),
        ("09-28", 0, 29, 1, 0, 0, 28, 1), ("10-19", 0, 22, 4, 0, 0, 22, 0),
        ("11-16", 0, 4, 1, 23, 1, 0, 4),
    ],
    "08-28": [
        ("09-21", 20, 8, 0, 0, 0, 28, 0), ("10-11", 0, 15, 15, 0, 0, 0, 15),
        ("11-02", 0, 0, 1, 18, 0, 0, 0), ("11-16", 0, 18, 1, 3, 0, 17, 1),
    ],
}  # fmt: skip


def play(coordinator: Client) -> Iterator[DemoStudy]:
    register: list[Json] = [{"site": site, "altitude_m": m} for site, (m, _) in _SITES.items()]
    register.append({"site": _REAL_SITE, "altitude_m": 1415})
    study_id = coordinator.create_study(NAME, "cages", {"seed": _SEED}, register)
    chance, today = np.random.default_rng(_SEED), date.today()
    coordinator.sync(study_id, map(as_imported, _site_t()))
    records: list[Json] = []
    for name, (_, mean_c) in _SITES.items():
        site = SimulatedSite.of(mean_c, today - timedelta(_LOGGED_DAYS), _LOGGED_DAYS, chance, 60)
        records.append(_logger_file(name, site))
        for number, days_ago in enumerate(_PLACED_DAYS_AGO, 1):
            series = {"site": name, "series": str(number)}
            records += _season(series, site, today - timedelta(days_ago), today, chance)
    send_as("Team highlands", coordinator, study_id, records)
    hint = "Cut the network and lift a cage that is due; sync, and the forecast is fitted again."
    yield DemoStudy(study_id, NAME, hint)


def _logger_file(name: str, site: SimulatedSite) -> Json:
    content = base64.b64encode(gzip.compress(site.export(), 1)).decode()
    file_name = f"simulated_{name.split()[0].lower()}.csv"
    return new_record("logger_file", {"site": name, "file_name": file_name, "content": content})


def _season(
    series: Json, site: SimulatedSite, placed: date, today: date, chance: np.random.Generator
) -> Iterator[Json]:
    yield new_record("cage_series", {**series, "cages": _CAGES, "nymphs_per_cage": 30}, placed)
    moulted = 0
    for turn, cage in enumerate(lifting_order(_SEED, series["site"], series["series"], _CAGES), 1):
        day = placed + timedelta(turn * _INTERVAL_DAYS)
        if day >= today:
            return
        counts = site.check(placed, day, chance, _CORRELATION)
        yield new_record("cage_check", {**series, "cage": cage, **counts}, day)
        result_day = day + timedelta(_INCUBATION_DAYS)
        if incubated(counts) and result_day < today:
            dead = int(chance.binomial(incubated(counts), 0.02))
            result = {"incubator_moulted": incubated(counts) - dead, "incubator_dead": dead}
            yield new_record("incubator_result", {**series, "cage": cage, **result}, result_day)
        fates = fates_of(counts)
        moulted = moulted + 1 if fates.adults >= 0.95 * (fates.adults + fates.alive) else 0
        if moulted == 2:
            return


def _site_t() -> Iterator[Json]:
    for number, (placed, checks) in enumerate(_SITE_T.items(), 1):
        series = {"site": _REAL_SITE, "series": str(number)}
        size = {"cages": len(checks), "nymphs_per_cage": 30}
        yield new_record("cage_series", series | size, f"2010-{placed}", note=_CREDIT)
        for at, (checked, *stages, moulted, dead) in enumerate(checks, 1):
            cage, day = {**series, "cage": at}, f"2010-{checked}"
            counts = {"placed": 30, **dict(zip(STAGES, stages, strict=True))}
            yield new_record("cage_check", cage | counts, day, note=_CREDIT)
            result = {"incubator_moulted": moulted, "incubator_dead": dead}
            yield new_record("incubator_result", cage | result, day, note=_CREDIT)
