"""A simulated zone of 10,000 herds, three visits short of its stopping point."""

import random
from collections.abc import Iterator
from datetime import date, timedelta

from fieldtally_core.records.problems import Json

from ..client import Client, new_record
from .study import DemoStudy, send_as

NAME = "Warble fly, upland zone (simulated)"
_PLAN = {"min_herds": 200, "max_herds": 1000, "stop_at": 2, "threshold": 0.05, "seed": 1997}
_INFESTED_AT = (57, 141)
_LEFT_AT = (88, 163, 199)
_VILLAGES = [
    start + end
    for start in ("Beau", "Belle", "Clair", "Haute", "Mont", "Roche", "Val", "Ville")
    for end in ("bois", "champ", "fontaine", "pré", "rive")
]


def play(coordinator: Client) -> Iterator[DemoStudy]:
    chance = random.Random(1997)
    register = [
        {"herd": f"022{village + 10:02}{number:03}", "village": name}
        for village, name in enumerate(_VILLAGES)
        for number in range(1, 251)
    ]
    study_id = coordinator.create_study(NAME, "herds", _PLAN, register)
    herds = [draw["herd"] for draw in coordinator.draws(study_id)][:200]
    infested = {herds[position - 1] for position in _INFESTED_AT}
    left = {herds[position - 1] for position in _LEFT_AT}
    visited = sorted(set(herds) - left)
    counts = [_count(herd, herd in infested, chance) for herd in visited]
    half = len(counts) // 2
    send_as("Team south", coordinator, study_id, counts[half:])
    send_as("Team north", coordinator, study_id, counts[:half])
    hint = f"Cut the network, reload, and record the {len(left)} herds left: the tablet says STOP."
    yield DemoStudy(study_id, NAME, hint)


def _count(herd: str, infested: bool, chance: random.Random) -> Json:
    data = {
        "herd": herd,
        "animals_examined": chance.randint(12, 90),
        "animals_infested": chance.randint(1, 4) if infested else 0,
    }
    return new_record("herd_count", data, date.today() - timedelta(days=chance.randint(1, 20)))
