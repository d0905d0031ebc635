"""A simulated zone of 10,000 herds, three visits short of a settled verdict."""

import random
from collections.abc import Iterator
from datetime import date, timedelta

from fieldtally_core.records.problems import Json

from ..client import Client, new_record
from .study import DemoStudy, send_as

NAME = "Warble fly, upland zone (simulated)"
_PLAN = {
    "min_herds": 200, "max_herds": 1000, "stop_at": 2, "threshold": 0.1, "sensitivity": 0.48,
    "stop_when": "settled", "replacement": False, "seed": 1997,
}  # fmt: skip
_INFESTED_AT = (57, 141)
_ABSENT_AT = (23, 112)
_LEFT_AT = (88, 163, 199)
_VILLAGES = [
    start + end
    for start in ("Beau", "Belle", "Clair", "Haute", "Mont", "Roche", "Val", "Ville")
    for end in ("bois", "champ", "fontaine", "pré", "rive")
]
_FARMS = [
    f"{kind} {place}"
    for kind in ("Ferme", "GAEC", "Élevage")
    for place in ("du Moulin", "des Saules", "du Gué", "des Landes", "de la Source", "du Tertre")
]


def play(coordinator: Client) -> Iterator[DemoStudy]:
    chance = random.Random(1997)
    register = [
        _farm(village, number, chance)
        for village in range(len(_VILLAGES))
        for number in range(1, 251)
    ]
    study_id = coordinator.create_study(NAME, "herds", _PLAN, register)
    farms = {farm["herd"]: farm for farm in register}
    visits = sorted(
        (draw["herd"], draw["position"])
        for draw in coordinator.draws(study_id)[:200]
        if draw["position"] not in _LEFT_AT
    )
    records = [_visit(farms[herd], position, chance) for herd, position in visits]
    half = len(records) // 2
    send_as("Team south", coordinator, study_id, records[half:])
    send_as("Team north", coordinator, study_id, records[:half])
    hint = (
        f"Cut the network, reload, and count {len(_LEFT_AT)} clean herds: the tablet says STOP, "
        f"though {len(_ABSENT_AT)} owners were absent."
    )
    yield DemoStudy(study_id, NAME, hint)


def _farm(village: int, number: int, chance: random.Random) -> Json:
    row, column = divmod(village, 8)
    return {
        "herd": f"022{village + 10:02}{number:03}",
        "village": _VILLAGES[village],
        "name": chance.choice(_FARMS),
        # France keeps 02 61 91 for fiction.
        "phone": f"02 61 91 {village:02} {number % 100:02}",
        "latitude": round(chance.gauss(48.5 - 0.06 * row, 0.015), 5),
        "longitude": round(chance.gauss(-3.3 + 0.09 * column, 0.022), 5),
        "herd_size": chance.randint(12, 90),
    }


def _visit(farm: Json, position: int, chance: random.Random) -> Json:
    day = date.today() - timedelta(days=chance.randint(1, 20))
    if position in _ABSENT_AT:
        return new_record("herd_unexamined", {"herd": farm["herd"], "reason": "owner_absent"}, day)
    data = {
        "herd": farm["herd"],
        "animals_examined": farm["herd_size"] - chance.randint(0, 3),
        "animals_infested": chance.randint(1, 4) if position in _INFESTED_AT else 0,
    }
    return new_record("herd_count", data, day)
