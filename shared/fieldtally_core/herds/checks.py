"""Warnings about herd records, and the corrections that would be worth making."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from ..files.spelling import is_spoilt
from ..records.flags import Flag, flag
from ..records.problems import Json
from ..records.record import Record
from .records.kinds import COUNT, first_count, herd_key, is_infested
from .records.zone import Zone

LARGE_HERD = 1000
# In a zone under surveillance, so many animals all infested is more likely one number typed twice.
ALL_INFESTED_FROM = 10
UNEXAMINED_FROM = 5
"""Fewer animals left out may just have been sold since the register was made."""


def flag_herd(
    records: Iterable[Record], code: str, field: str = "herd", **params: Any
) -> list[Flag]:
    """Each warning names the herd as its record spells it."""
    return [flag(record, code, field, herd=record.data["herd"], **params) for record in records]


def stranger_flags(zone: Zone, records: Sequence[Record]) -> list[Flag]:
    """For the records of one herd that `zone.look_up` did not find, with the likely cause."""
    herd = records[0].data["herd"]
    if is_spoilt(herd):
        return flag_herd(records, "herd_number_spoilt")
    if meant := zone.meant(herd_key(herd)):
        return flag_herd(records, "herd_misspelt", meant=meant)
    return flag_herd(records, "herd_not_in_register")


def count_flags(counts: Sequence[Record], farm: Json) -> Iterator[Flag]:
    """For counts of one herd, of which only the first is used. `farm` is its row, or empty."""
    size = farm.get("herd_size", 0)
    if len(counts) > 1:
        used = first_count(counts)
        if len({is_infested(count) for count in counts}) > 1:
            code = "herd_counts_disagree"
        else:
            code = "herd_counted_again"
        yield from flag_herd(counts, code, day=used.observed_on)
    for count in counts:
        examined = count.data["animals_examined"]
        if examined > LARGE_HERD:
            yield from flag_herd([count], "herd_very_large", "animals_examined", count=examined)
        if 2 * examined < size and size - examined >= UNEXAMINED_FROM:
            code = "herd_partly_examined"
            yield from flag_herd([count], code, "animals_examined", count=examined, size=size)
        if count.data["animals_infested"] == examined >= ALL_INFESTED_FROM:
            yield from flag_herd([count], "herd_all_infested", "animals_infested", count=examined)


def alternatives(kind: str, data: Json) -> Iterator[tuple[str, Json]]:
    """A count can only matter by being clean or infested. `data` may be invalid."""
    if kind != COUNT or not isinstance(data, dict):
        return
    examined, infested = data.get("animals_examined"), data.get("animals_infested")
    size = examined if type(examined) is int and examined >= 1 else 1
    sound = size == examined and type(infested) is int and 0 <= infested <= size
    mended = {"herd": data.get("herd"), "animals_examined": size}
    if not sound or infested:
        yield "herds.if_clean", {**mended, "animals_infested": 0}
    if not sound or not infested:
        yield "herds.if_infested", {**mended, "animals_infested": 1}
