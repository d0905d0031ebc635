"""A simulated grid of 121 traps, 2002 to 2009 without 2003, one night short of its end."""

import math
import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from fieldtally_core.protocol import Study
from fieldtally_core.records.fields import load
from fieldtally_core.records.problems import Json
from fieldtally_core.traps.models.habitat.sites import Sites
from fieldtally_core.traps.protocol import PROTOCOL
from fieldtally_core.traps.records.fieldwork import Fieldwork
from fieldtally_core.traps.records.grid import Grid, Trap
from fieldtally_core.traps.records.kinds import CAPTURE, PLOT, ROUND

from ..client import Client, new_record
from .study import DemoStudy, send_as

NAME = "Dwarf lemurs, dry forest grid (simulated)"
_SETTINGS = load(PROTOCOL.settings_schema, {"seed": 2011, "habitat_from_year": 2009})
SEED = 30
_YEARS = range(2002, 2010)
_FOUNDERS, _SURVIVAL, _RECRUITMENT = 42, 0.68, 0.25
_TALL_FOREST = 340, 320
"""Where the large trees are, and most of the animals."""
_PLOTS_LEFT = 2


@dataclass
class _Lemur:
    tag: str
    sex: str
    home: tuple[float, float]
    catchability: float
    marked: bool = False


def play(coordinator: Client) -> Iterator[DemoStudy]:
    study_id = coordinator.create_study(NAME, "traps", _SETTINGS)
    send_as("Team forest", coordinator, study_id, simulate(random.Random(SEED)))
    hint = "Tap “Add a night to it”, then do the round with the network cut: the advice is STOP."
    yield DemoStudy(study_id, NAME, hint)


def simulate(chance: random.Random) -> list[Json]:
    traps = list(Grid(_SETTINGS, []).traps.values())
    lemurs = [_lemur(chance) for _ in range(_FOUNDERS)]
    records: list[Json] = []
    for year in _YEARS:
        for night in range({2003: 0, 2009: 4}.get(year, 5)):
            records += _night(date(year, 11, 16) + timedelta(night), traps, lemurs, chance)
        recruits = [_lemur(chance) for _ in lemurs if chance.random() < _RECRUITMENT]
        lemurs = [lemur for lemur in lemurs if chance.random() < _SURVIVAL] + recruits
    _slips(records)
    return [*records, *_plots(records, chance)]


def _lemur(chance: random.Random) -> _Lemur:
    east, north = (chance.gauss(middle, 90) for middle in _TALL_FOREST)
    tag, sex = f"0006{chance.getrandbits(24):06X}", chance.choice(["female", "male"])
    return _Lemur(tag, sex, (east, north), chance.uniform(0.15, 0.4))


def _night(
    day: date, traps: Sequence[Trap], lemurs: Sequence[_Lemur], chance: random.Random
) -> list[Json]:
    free = list(traps)
    sprung = [free.pop(chance.randrange(len(free))).name for _ in range(chance.randint(0, 3))]
    captures = []
    for lemur in lemurs:
        if chance.random() < lemur.catchability:
            place = [chance.gauss(axis, 25) for axis in lemur.home]
            trap = min(free, key=lambda trap: math.dist(place, (trap.x, trap.y)))
            free.remove(trap)
            captures.append(_capture(lemur, trap, chance))
    round_ = {
        "occupied": [capture["trap"] for capture in captures],
        "sprung": sprung,
        "empty": [trap.name for trap in free],
    }
    return [new_record(ROUND, round_, day), *(new_record(CAPTURE, c, day) for c in captures)]


def _capture(lemur: _Lemur, trap: Trap, chance: random.Random) -> Json:
    marking, lemur.marked = "recaptured" if lemur.marked else "new", True
    return {
        "trap": trap.name,
        "tag": lemur.tag,
        "species": _SETTINGS["species"],
        "sex": lemur.sex,
        "age": "adult",
        "weight_g": round(chance.triangular(122, 190, 140), 1),
        "marking": marking,
        "fate": "released",
    }


def _slips(records: Sequence[Json]) -> None:
    """Two for the coordinator to find: a tag misread in 2008, and a decimal mark misplaced."""
    misread, misweighed, *_ = (
        record["data"]
        for record in records
        if record["observed_on"] >= "2008" and record["data"].get("marking") == "recaptured"
    )
    misread["tag"] = misread["tag"].replace("0006", "0008", 1)
    misweighed["weight_g"] = round(misweighed["weight_g"] * 10)


def _plots(records: Sequence[Json], chance: random.Random) -> Iterator[Json]:
    work = Fieldwork(Study("", NAME, "traps", _SETTINGS, [], {}), map(PROTOCOL.parse, records))
    for use, names in Sites(work, work.captures).chosen(_SETTINGS["seed"]).items():
        for name in names[:-_PLOTS_LEFT]:
            trap = work.grid.traps[name]
            tall = math.exp(-((math.dist((trap.x, trap.y), _TALL_FOREST) / 250) ** 2))
            plot = {
                "plot": name,
                "use": use,
                "small_trees": round(chance.gauss(45, 9)),
                "large_trees": max(0, round(chance.gauss(1.5 + 2 * tall, 1))),
                "canopy_opening": 5 * chance.randint(2, 9),
            }
            yield new_record(PLOT, plot, date(2010, 4, chance.randint(5, 16)))
