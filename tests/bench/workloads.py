"""Simulated studies of each protocol, and an endless supply of further records for them."""

import random
from contextlib import closing
from datetime import date, timedelta
from itertools import count as numbers
from itertools import groupby, islice
from operator import itemgetter

from fieldtally.base.actors import COMMAND_LINE
from fieldtally.client import new_record
from fieldtally.data_folder import DataFolder
from fieldtally.studies.results import listing
from fieldtally.studies.setup import create_study
from fieldtally.sync.intake import receive
from fieldtally_core.cages.records.counts import STAGES
from tests.core.cages.studies import packed, six_sites
from tests.survey import count

ZONE = [{"herd": f"{number:08}", "village": f"Village {number % 40}"} for number in range(10_000)]
PLAN = {"min_herds": 200, "max_herds": 1000, "stop_at": 2, "threshold": 0.05, "seed": 1}
PLAN |= {"stop_when": "settled", "replacement": False}
TRAPS = [f"{row}{column}" for row in "ABCDEFGHIJK" for column in range(1, 12)]
STUDIES = {
    "herds": (PLAN, ZONE),
    "traps": ({"seed": 1}, []),
    "cages": ({"seed": 1}, [{"site": f"Site {number}"} for number in range(6)]),
}


def farms(size):
    """A register that says how to find each farm."""
    return [
        {
            "herd": f"{number:08}",
            "village": f"Village {number % 40}",
            "name": f"Farm {number}",
            "phone": f"02 61 91 {number % 10_000:04}",
            "address": f"{number % 90} Lane {number // 90}",
            "latitude": round(48 + number % 997 / 2000, 4),
            "longitude": round(-3 + number % 991 / 2000, 4),
            "herd_size": 20 + number % 150,
        }
        for number in range(size)
    ]


def herd_counts(drawn):
    """The drawn herds first, so that the first 200 each move the decision."""
    for number in numbers():
        yield count(drawn[number] if number < len(drawn) else ZONE[number % 10_000]["herd"])


def captures(rounds=False):
    """Sessions of five nights of 40 captures, a year apart, of animals that come and go."""
    chance = random.Random(1)
    for night in numbers():
        session = night // 5
        day = date(1900 + session, 11, 16) + timedelta(night % 5)
        animals = chance.sample(range(40 * session, 40 * session + 120), 40)
        occupied = chance.sample(TRAPS, 40)
        if rounds:
            empty = [trap for trap in TRAPS if trap not in occupied]
            yield new_record("trap_round", {"occupied": occupied, "empty": empty}, day)
        for animal, trap in zip(animals, occupied, strict=True):
            data = {
                "trap": trap,
                "tag": f"{animal * 7919 % 16**6:06X}",
                "sex": ("female", "male")[animal % 2],
            }
            yield new_record("capture", data, day)


def cage_checks():
    """Series of 49 cages, a cage every three days."""
    for number in numbers():
        series = {"site": f"Site {number % 6}", "series": str(number)}
        placed = date(2020, 1, 1) + timedelta(number % 300)
        yield new_record("cage_series", series | {"cages": 49, "nymphs_per_cage": 30}, placed)
        for cage in range(1, 50):
            counts = dict.fromkeys(["nymphs_immobile", "nymphs_dead", "adults_dead"], 0)
            counts |= {"placed": 30, "adults_alive": cage // 2, "nymphs_mobile": 30 - cage // 2}
            day = placed + timedelta(3 * cage)
            yield new_record("cage_check", series | {"cage": cage} | counts, day)


def cage_season():
    """The thesis's size: six sites, 138 cages and 100,000 readings, as register and records."""
    season, records = six_sites(), []
    for name, site in season.sites.items():
        records.append(new_record("logger_file", {"site": name, "content": packed(site.export())}))
    for (site, placed), group in groupby(season.rows, itemgetter("site", "placed_on")):
        series, rows = {"site": site, "series": placed}, list(group)
        size = {"cages": len(rows), "nymphs_per_cage": 30}
        records.append(new_record("cage_series", series | size, placed))
        for cage, row in enumerate(rows, 1):
            counts = {name: row[name] for name in ("placed", *STAGES)}
            records.append(
                new_record("cage_check", series | {"cage": cage} | counts, row["checked_on"])
            )
    return [{"site": name} for name in season.sites], records


def fill(data, protocol, size, register=None):
    """Adds a study to a data folder. Returns its id and its further records."""
    settings, usual = STUDIES[protocol]
    with closing(DataFolder(data)) as data_folder:
        study = create_study(
            data_folder, COMMAND_LINE, protocol, protocol, settings, register or usual
        )
        if protocol == "herds":
            records = herd_counts(
                [row["herd"] for row in listing(data_folder, study, "draws")["draws"]]
            )
        else:
            records = captures() if protocol == "traps" else cage_checks()
        for start in range(0, size, 5000):
            receipts = receive(
                data_folder, COMMAND_LINE, study, take(records, min(5000, size - start))
            )
            assert {receipt.status for receipt in receipts} == {"accepted"}, receipts[0]
    return study, records


def take(records, size):
    return list(islice(records, size))
