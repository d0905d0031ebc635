"""Where the traps stand, and which of them the analyses use."""

from collections.abc import Iterator, Sequence
from string import ascii_uppercase
from typing import NamedTuple

from ...records.problems import InputError, Json
from ..settings import listed
from .kinds import MAX_TRAPS, trap_key


class Trap(NamedTuple):
    name: str
    x: float
    y: float
    area: str


class Grid:
    def __init__(self, settings: Json, register: Sequence[Json]) -> None:
        """With no register, rows A, B... from the north. Raises `InputError`."""
        if len(register) > MAX_TRAPS:
            raise InputError("too_many", "register", maximum=MAX_TRAPS)
        traps = [Trap(row["trap"], row["x"], row["y"], row["area"]) for row in register]
        self.traps: dict[str, Trap] = {}
        """By key."""
        for index, trap in enumerate(traps or _square(settings)):
            if trap_key(trap.name) in self.traps:
                raise InputError("trap_listed_twice", f"register.{index}.trap", trap=trap.name)
            self.traps[trap_key(trap.name)] = trap
        self.part = {key for name in listed(settings["part"]) for key in self._named(name)}
        """The keys of the traps analysed. Empty for the whole grid."""

    def analyses(self, key: str) -> bool:
        """A capture with no trap, or an unknown one, is in the whole grid but in no part of it."""
        return not self.part or key in self.part

    def analysed(self) -> dict[str, Trap]:
        return {key: trap for key, trap in self.traps.items() if self.analyses(key)}

    def areas(self) -> list[str]:
        return list(dict.fromkeys(trap.area for trap in self.traps.values() if trap.area))

    def _named(self, name: str) -> list[str]:
        """A trap, an area, or the rectangle between two traps: `A1:F6`."""
        wanted = trap_key(name)
        if wanted in self.traps:
            return [wanted]
        if keys := [key for key, trap in self.traps.items() if trap_key(trap.area) == wanted]:
            return keys
        first, _, last = wanted.partition(":")
        if first not in self.traps or last not in self.traps:
            raise InputError("trap_part_unknown", "settings.part", name=name)
        west, east = sorted(self.traps[corner].x for corner in (first, last))
        south, north = sorted(self.traps[corner].y for corner in (first, last))
        return [
            key
            for key, trap in self.traps.items()
            if west <= trap.x <= east and south <= trap.y <= north
        ]


def _square(settings: Json) -> Iterator[Trap]:
    rows, spacing = settings["rows"], settings["spacing_m"]
    for row in range(rows):
        letters = "A" * (row // 26) + ascii_uppercase[row % 26]
        for column in range(settings["columns"]):
            x, y = round(column * spacing, 3), round((rows - 1 - row) * spacing, 3)
            yield Trap(f"{letters}{column + 1}", x, y, letters)
