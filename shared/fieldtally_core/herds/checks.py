"""Warnings about herd records, and the corrections that would be worth making."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from ..files.spelling import is_spoilt
from ..records.flags import Flag, flag
from ..records.problems import Json
from ..records.record import Record
from .records.kinds import COUNT, first_count, herd_key, is_infested

LARGE_HERD = 1000
# In a zone under surveillance, so many animals all infested is more likely one number typed twice.
ALL_INFESTED_FROM = 10


def flag_herd(
    records: Iterable[Record], code: str, field: str = "herd", **params: Any
) -> list[Flag]:
    """Each warning names the herd as its record spells it."""
    return [flag(record, code, field, herd=record.data["herd"], **params) for record in records]


class Register:
    """The herds of a study, by key."""

    def __init__(self, rows: Iterable[Json]) -> None:
        self._herds = {herd_key(row["herd"]): row["herd"] for row in rows}
        self._loosely: dict[str, str] | None = None

    def __contains__(self, key: str) -> bool:
        return key in self._herds

    def stranger_flags(self, records: Sequence[Record]) -> list[Flag]:
        """For the records of one herd that is not in the register, with the likely cause."""
        herd = records[0].data["herd"]
        if is_spoilt(herd):
            return flag_herd(records, "herd_number_spoilt")
        if self._loosely is None:
            self._loosely = {_loose(key): name for key, name in self._herds.items()}
        if meant := self._loosely.get(_loose(herd_key(herd))):
            return flag_herd(records, "herd_misspelt", meant=meant)
        return flag_herd(records, "herd_not_in_register")


def _loose(key: str) -> str:
    """Without what typing and spreadsheets lose: case, spaces, leading zeros."""
    return key.casefold().replace(" ", "").removesuffix(".0").lstrip("0")


def count_flags(counts: Sequence[Record]) -> Iterator[Flag]:
    """For counts of one herd, of which only the first is used."""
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
