"""The seeded stream of draws from the register, and the list that exclusions leave of it."""

import hashlib
import heapq
import random
from collections.abc import Collection, Iterable, Sequence
from itertools import islice
from typing import NamedTuple

from ...protocol import Study
from ...records.problems import Json
from ..records.kinds import herd_key
from ..records.register import check_register
from ..records.zone import zone_of
from ..settings import Plan

MIN_RESERVES = 500
MAX_RESERVES = 20_000


class Draw(NamedTuple):
    herd: str
    village: str
    key: str


def plan_of(settings: Json, herds: int) -> Plan:
    """A study's plan, when so many herds of its register are not excluded."""
    plan = Plan.of(settings | {"replacement": True})
    return plan if settings.get("replacement", True) else plan.within(max(1, herds))


def draw_stream(plan: Plan, register: Sequence[Json], seed: int) -> list[str]:
    """`max_herds` draws, then about as many reserves."""
    check_register(register)
    length = plan.max_herds + min(max(plan.max_herds, MIN_RESERVES), MAX_RESERVES)
    herds = [entry["herd"] for entry in register]
    if not plan.zone_herds:
        return random.Random(seed).choices(herds, k=length)
    # A shuffle that owes nothing to the rows' order, and that anyone can repeat.
    return heapq.nsmallest(
        length, herds, key=lambda herd: hashlib.sha256(f"{seed}:{herd_key(herd)}".encode()).digest()
    )


def stream_of(study: Study) -> list[Draw]:
    return study.derive(_stream)


def _stream(study: Study) -> list[Draw]:
    farms = zone_of(study).farms
    keys = ((herd, herd_key(herd)) for herd in study.design["draws"])
    return [Draw(herd, farms[key].get("village", ""), key) for herd, key in keys]


def listed_draws(plan: Plan, stream: Iterable[Draw], excluded: Collection[str]) -> list[Draw]:
    """Positions 1 to `max_herds`, or fewer once exclusions have used up the reserves."""
    return list(islice((draw for draw in stream if draw.key not in excluded), plan.max_herds))
