"""Simulated captures on the design of Rakotoniaina (2011), one night short of its end.

121 traps stand 50 m apart on lines A to V. From 2002 to 2008, without 2003, lines A to K were
trapped for three nights and then lines L to V. In 2009 the whole grid was, for five nights in
November and again in December. The demo moves every date, so that the last night was yesterday.
"""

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
from .study import DemoStudy, as_imported

NAME = "Dwarf lemurs, dry forest grid (simulated)"
# The thesis letters 21 tracks from A to V and does not say which letter it skips: here, J.
_LINES = "ACEGILNPRTV"
REGISTER = [
    {"trap": f"{line}{2 * row + 1:02}", "x": 50 * column, "y": 50 * row, "area": line}
    for column, line in enumerate(_LINES)
    for row in range(11)
]
_WEST, _EAST = "A–K", "L–V"
SETTINGS = load(
    PROTOCOL.settings_schema,
    {
        "seed": 2011,
        "blocks": f"{_WEST} = A:I; {_EAST} = L:V",
        "closed_part": "L:V",
        "pool_by": "year",
        "habitat_from_year": 2009,
    },
)
SEED = 37
_YEARS = range(2002, 2010)
_FOUNDERS, _SURVIVAL, _RECRUITMENT = 70, 0.68, 0.2
_TALL_FOREST = 350, 280
"""Where the large trees are, and most of the animals."""
_RANGE_M, _REACH_M = 30, 40
"""The standard deviation of a night's wandering, and how near it must come to a trap."""
_PLOTS_LEFT = 2


@dataclass
class _Lemur:
    tag: str
    sex: str
    home: tuple[float, float]
    catchability: float
    marked: bool = False


def play(coordinator: Client) -> Iterator[DemoStudy]:
    nights = [day for day, _ in _nights(_YEARS[-1])]
    later = date.today() - timedelta(1) - nights[-1]
    settings = SETTINGS | {"habitat_from_year": (nights[0] + later).year}
    study_id = coordinator.create_study(NAME, "traps", settings, REGISTER)
    records = (
        record | {"observed_on": str(date.fromisoformat(record["observed_on"]) + later)}
        for record in simulate(random.Random(SEED))
    )
    coordinator.sync(study_id, map(as_imported, records))
    hint = "Cut the network and do this morning's round, the fifth and last: the advice is STOP."
    yield DemoStudy(study_id, NAME, hint)


def simulate(chance: random.Random) -> list[Json]:
    grid = Grid(SETTINGS, REGISTER)
    lemurs = [_lemur(chance) for _ in range(_FOUNDERS)]
    records: list[Json] = []
    for year in _YEARS:
        for day, blocks in _nights(year):
            keys = {key for block in blocks for key in grid.divisions[block]}
            traps = [trap for key, trap in grid.traps.items() if key in keys]
            records += _night(day, traps, lemurs, chance)
        recruits = [_lemur(chance) for _ in lemurs if chance.random() < _RECRUITMENT]
        lemurs = [lemur for lemur in lemurs if chance.random() < _SURVIVAL] + recruits
    _slips(records)
    return [*records, *_plots(records, chance)]


def _nights(year: int) -> Iterator[tuple[date, list[str]]]:
    """Each with the blocks that were set."""
    if year == _YEARS[-1]:
        for first, nights in ((date(year, 11, 16), 5), (date(year, 12, 14), 4)):
            yield from ((first + timedelta(night), [_WEST, _EAST]) for night in range(nights))
    elif year != 2003:
        for night, block in enumerate([_WEST] * 3 + [_EAST] * 3):
            yield date(year, 11, 16) + timedelta(night), [block]


def _lemur(chance: random.Random) -> _Lemur:
    east, north = (chance.gauss(middle, 130) for middle in _TALL_FOREST)
    tag, sex = f"0006{chance.getrandbits(24):06X}", chance.choice(["female", "male"])
    return _Lemur(tag, sex, (east, north), chance.uniform(0.3, 0.65))


def _night(
    day: date, traps: Sequence[Trap], lemurs: Sequence[_Lemur], chance: random.Random
) -> list[Json]:
    free = list(traps)
    sprung = [free.pop(chance.randrange(len(free))).name for _ in range(chance.randint(0, 3))]
    captures = []
    for lemur in lemurs:
        if chance.random() < lemur.catchability:
            place = [chance.gauss(axis, _RANGE_M) for axis in lemur.home]
            trap = min(free, key=lambda trap: math.dist(place, (trap.x, trap.y)))
            if math.dist(place, (trap.x, trap.y)) < _REACH_M:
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
        "species": SETTINGS["species"],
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
    work = Fieldwork(Study("", NAME, "traps", SETTINGS, REGISTER, {}), map(PROTOCOL.parse, records))
    for use, names in Sites(work, work.captures).chosen(SETTINGS["seed"]).items():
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
            yield new_record(PLOT, plot, date(2009, 12, chance.randint(5, 16)))
