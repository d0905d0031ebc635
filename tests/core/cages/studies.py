"""Cage studies and their records, for tests."""

import base64
import csv
import gzip
import io
import uuid
from datetime import date, timedelta
from functools import cache
from pathlib import Path

import numpy as np

from fieldtally_core.cages.models.analysis import analyse
from fieldtally_core.cages.models.simulation import SimulatedSite
from fieldtally_core.cages.protocol import PROTOCOL
from fieldtally_core.cages.records.counts import STAGES, Cage, fates_of
from fieldtally_core.cages.records.temperatures import Temperatures
from fieldtally_core.protocol import Study
from fieldtally_core.records.fields import load
from fieldtally_core.records.past import derived_id

ROOT = Path(__file__).parents[3]
DATA = ROOT / "tests/data/cages"
REFERENCE = ROOT.parent / "shared/reference/cages/simulated"
START = date(2010, 6, 1)
SIX_SITES = (18.5, 17.0, 16.0, 15.0, 13.5, 12.0)


def settings(**given):
    return load(PROTOCOL.settings_schema, {"seed": 7, **given})


def study(register=({"site": "T"},), **given):
    return Study("s", "Cages", "cages", settings(**given), list(register), {})


def record(kind, day, data, **more):
    """As if imported, so that a date in 2010 is not flagged."""
    envelope = {"id": derived_id(str(uuid.uuid4())), "recorded_at": "2026-06-15T06:12:00+00:00"}
    return PROTOCOL.parse({**envelope, "kind": kind, "observed_on": str(day), "data": data, **more})


def placing(day=START, cages=4, site="T", series="1", **more):
    data = {"site": site, "series": series, "cages": cages, "nymphs_per_cage": 30}
    return record("cage_series", day, data, **more)


def counts(*stages, placed=30):
    return {"placed": placed, **dict(zip(STAGES, stages, strict=True))}


def check(cage=1, day="2010-06-22", found=None, site="T", series="1", **more):
    data = {"site": site, "series": series, "cage": cage, **(found or counts(20, 8, 1, 0, 0))}
    return record("cage_check", day, data, **more)


def result(cage=1, day="2010-07-20", moulted=20, dead=3, site="T", series="1", **more):
    data = {"site": site, "series": series, "cage": cage, **more}
    return record(
        "incubator_result", day, {**data, "incubator_moulted": moulted, "incubator_dead": dead}
    )


def packed(content):
    return base64.b64encode(gzip.compress(content, 1)).decode()


def logger_file(content, site="T", **options):
    data = {"site": site, "file_name": "logger.csv", "content": packed(content), **options}
    return record("logger_file", "2010-12-01", data)


def steady(celsius, days=200, minutes=60):
    """A site at one temperature."""
    times = np.datetime64(START, "s") + np.arange(0, days * 1440, minutes) * np.timedelta64(60, "s")
    return SimulatedSite(times, np.full(len(times), float(celsius)))


def temperatures(*sites):
    return Temperatures.merged([(site.times, site.celsius) for site in sites])


class Season:
    """Simulated sites, with series four weeks apart and a cage of each lifted every three."""

    def __init__(self, sites, seed=1, days=174, correlation=0):
        chance = np.random.default_rng(seed)
        self.sites = {
            f"S{at}": site
            if isinstance(site, SimulatedSite)
            else SimulatedSite.of(site, START, days, chance)
            for at, site in enumerate(sites, 1)
        }
        self.rows = [
            {"site": name, "placed_on": str(placed), "checked_on": str(checked)}
            | site.check(placed, checked, chance, correlation)
            for name, site in self.sites.items()
            for begun in (2, 30, 58, 86)
            for placed in [START + timedelta(begun)]
            for checked in (START + timedelta(day) for day in range(begun + 21, days, 21))
        ]
        self.cages = [
            Cage(
                row["site"],
                row["placed_on"],
                str(at),
                row["placed_on"],
                row["checked_on"],
                fates_of(row),
            )
            for at, row in enumerate(self.rows)
        ]
        self.temperatures = {name: temperatures(site) for name, site in self.sites.items()}

    def write(self, folder):
        """Returns the arguments of `analyse cages`."""
        text = io.StringIO()
        writer = csv.DictWriter(text, list(self.rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(self.rows)
        (folder / "cages.csv").write_text(text.getvalue())
        arguments = [str(folder / "cages.csv")]
        for name, site in self.sites.items():
            (folder / f"{name}.csv").write_bytes(site.export())
            arguments += ["--logger", f"{name}={folder / name}.csv"]
        return arguments

    def every_reading_likelihood(self):
        """The log likelihood in plain numpy, with one pass over the readings of each series."""
        series = {}
        for cage in self.cages:
            series.setdefault((cage.site, cage.placed_on), []).append(cage)
        prepared = []
        for (name, placed), cages in series.items():
            site = self.sites[name]
            noons = [f"{day}T12:00" for day in (placed, *(cage.checked_on for cage in cages))]
            start, *ends = np.searchsorted(site.times, np.array(noons, "datetime64[s]"))
            adults, alive = np.array([(cage.fates.adults, cage.fates.alive) for cage in cages]).T
            prepared.append(
                (site.celsius[start : max(ends)], np.array(ends) - start - 1, adults, alive)
            )

        def log_likelihood(base, threshold, shape, scale=None):
            total = 0.0
            for celsius, ends, adults, alive in prepared:
                ratio = np.cumsum(np.maximum(celsius - base, 0)) / (96 * threshold)
                rate = (
                    ratio**shape
                    if scale is None
                    else scale * (ratio - shape * np.minimum(ratio, 1))
                )
                hazard = np.cumsum(rate)[ends] / 96
                total += adults @ np.log(-np.expm1(-hazard)) - alive @ hazard
            return total

        return log_likelihood


@cache
def six_sites():
    """100,224 readings and 138 cages."""
    return Season(SIX_SITES)


@cache
def six_sites_analysed():
    return analyse(settings(), six_sites().cages, [], six_sites().temperatures, {})


def annex_2():
    """Site T as the thesis lays it out: its headers, no cage column, and day-first dates."""
    lines = [
        "Site;t1;t2;Temps (j);Total de nymphes;Nymphes mobiles;Nymphes immobiles;Nymphes mortes;"
        "Adultes vivants;Adultes morts;Tiques disparues;Etuve : Nymphes métamorphosées;"
        "Etuve : Nymphes mortes"
    ]
    for _, _, *cells in list(csv.reader((DATA / "site_t.csv").read_text().splitlines()))[1:]:
        placed, checked = map(date.fromisoformat, cells[:2])
        times = f"{placed:%d/%m/%Y};{checked:%d/%m/%Y};{(checked - placed).days}"
        lines.append(";".join(["Site_T", times, *cells[2:]]))
    return "\n".join(lines)
