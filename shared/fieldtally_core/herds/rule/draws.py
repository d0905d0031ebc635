"""The seeded stream of draws from the register, and the list that exclusions leave of it."""

import random
from collections.abc import Collection, Iterable, Sequence
from itertools import islice
from typing import NamedTuple

from ...protocol import Study
from ...records.problems import InputError, Json
from ..records.kinds import herd_key
from ..settings import Plan

MIN_RESERVES = 500
MAX_RESERVES = 20_000


class Draw(NamedTuple):
    herd: str
    village: str
    key: str


def check_register(register: Sequence[Json]) -> None:
    """Raises `InputError` if it is empty, or lists a herd twice, which would double its chance."""
    if not register:
        raise InputError("herd_register_empty", "register")
    rows: dict[str, int] = {}
    for row, entry in enumerate(register, 1):
        first = rows.setdefault(herd_key(entry["herd"]), row)
        if first != row:
            raise InputError(
                "herd_registered_twice", "register", herd=entry["herd"], first=first, second=row
            )


def draw_stream(plan: Plan, register: Sequence[Json], seed: int) -> list[str]:
    """`max_herds` draws with replacement, then about as many reserves."""
    check_register(register)
    reserves = min(max(plan.max_herds, MIN_RESERVES), MAX_RESERVES)
    herds = [entry["herd"] for entry in register]
    return random.Random(seed).choices(herds, k=plan.max_herds + reserves)


def stream_of(study: Study) -> list[Draw]:
    villages = {entry["herd"]: entry.get("village", "") for entry in study.register}
    return [Draw(herd, villages[herd], herd_key(herd)) for herd in study.design["draws"]]


def listed_draws(plan: Plan, stream: Iterable[Draw], excluded: Collection[str]) -> list[Draw]:
    """Positions 1 to `max_herds`, or fewer once exclusions have used up the reserves."""
    return list(islice((draw for draw in stream if draw.key not in excluded), plan.max_herds))


def villages_in(places: Iterable[str]) -> list[str]:
    return sorted(set(places) - {""}, key=lambda village: (village.casefold(), village))
