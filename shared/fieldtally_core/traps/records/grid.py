"""Where the traps stand, the blocks that they are set in, and which of them the analyses use."""

from collections.abc import Iterator, Sequence, Set
from string import ascii_uppercase
from typing import NamedTuple

from ...records.problems import InputError, Json
from ..settings import listed
from .kinds import MAX_TRAPS, trap_key
from .positions import are_degrees, positions


class Trap(NamedTuple):
    name: str
    x: float
    y: float
    area: str


class Block(NamedTuple):
    """Traps that are set together, and have their own nights, advice and closed estimates."""

    name: str | None
    """None where the grid is not divided."""
    traps: dict[str, Trap]
    """Those that its estimates use, by key."""
    whole: bool
    """Whether it is all the grid, and so has the captures with no trap or an unknown one."""
    expected: Set[str]
    """The traps that are out whenever it is trapped, though no round has listed them yet."""
    counted: bool
    """Whether the yearly abundance includes it."""

    def has(self, key: str) -> bool:
        return self.whole or key in self.traps


class Grid:
    def __init__(self, settings: Json, register: Sequence[Json]) -> None:
        """With no register, rows A, B... from the north. Raises `InputError`."""
        if len(register) > MAX_TRAPS:
            raise InputError("too_many", "register", maximum=MAX_TRAPS)
        rows = list(register)
        traps = [
            Trap(row["trap"], x, y, row["area"])
            for row, (x, y) in zip(rows, positions(rows), strict=True)
        ]
        self.traps: dict[str, Trap] = {}
        """By key."""
        self._listed = traps
        for trap in traps or _square(settings):
            self.traps.setdefault(trap_key(trap.name), trap)
        self.part = self._keys(settings["part"], "part")
        """The keys of the traps analysed. Empty for the whole grid."""
        self.divisions = self._divided(settings.get("blocks", ""))
        """The keys of each block's traps, by its name. Empty where there are no blocks."""
        self._closed_part = self._keys(settings.get("closed_part", ""), "closed_part")
        if self._closed_part and not any(map(self.analyses, self._closed_part)):
            raise InputError("trap_closed_part_outside", "settings.closed_part")

    def check(self) -> None:
        """Raises `InputError` for a register that only an older study may keep."""
        for index, trap in enumerate(self._listed):
            if self.traps[trap_key(trap.name)] is not trap:
                raise InputError("trap_listed_twice", f"register.{index}.trap", trap=trap.name)
        if are_degrees([(trap.x, trap.y) for trap in self._listed]):
            raise InputError("trap_positions_in_degrees", "register")

    def analyses(self, key: str) -> bool:
        """A capture with no trap, or an unknown one, is in the whole grid but in no part of it."""
        return not self.part or key in self.part

    def analysed(self) -> dict[str, Trap]:
        return {key: trap for key, trap in self.traps.items() if self.analyses(key)}

    def areas(self) -> list[str]:
        return list(dict.fromkeys(trap.area for trap in self.traps.values() if trap.area))

    def blocks(self, assigned: Set[str] = frozenset()) -> list[Block]:
        """At least one. The traps of the `assigned` areas are expected, as are all of a block's."""
        blocks, analysed = [], self.analysed()
        whole = not (self.part or self.divisions or self._closed_part)
        for name, keys in self.divisions.items() or [(None, set(analysed))]:
            closed = keys & analysed.keys() & self._closed_part
            traps = {key: trap for key, trap in analysed.items() if key in (closed or keys)}
            expected = {key for key, trap in traps.items() if name or trap.area in assigned}
            if traps:
                counted = bool(closed) or not self._closed_part
                blocks.append(Block(name, traps, whole, expected, counted))
        return blocks

    def _divided(self, text: str) -> dict[str, set[str]]:
        """`A:K; L:V`, or with names, `West = A:K; East = L:V`."""
        blocks: dict[str, set[str]] = {}
        taken: set[str] = set()
        for piece in filter(str.strip, text.replace("\n", ";").split(";")):
            label, _, traps = piece.rpartition("=")
            name, keys = label.strip() or traps.strip(), self._keys(traps, "blocks")
            if not keys or name in blocks:
                raise InputError("trap_block_unusable", "settings.blocks", name=name)
            if shared := keys & taken:
                trap = self.traps[min(shared)].name
                raise InputError("trap_in_two_blocks", "settings.blocks", trap=trap)
            blocks[name] = keys
            taken |= keys
        if blocks and (left := [t.name for key, t in self.traps.items() if key not in taken]):
            raise InputError("trap_in_no_block", "settings.blocks", trap=left[0])
        return blocks

    def _keys(self, text: str, setting: str) -> set[str]:
        return {key for name in listed(text) for key in self._named(name, setting)}

    def _named(self, name: str, setting: str) -> list[str]:
        """A trap, an area, the rectangle between two traps (`A1:F6`), or a run of areas (`A:K`)."""
        wanted = trap_key(name)
        if wanted in self.traps:
            return [wanted]
        first, _, last = wanted.partition(":")
        if first in self.traps and last in self.traps:
            west, east = sorted(self.traps[corner].x for corner in (first, last))
            south, north = sorted(self.traps[corner].y for corner in (first, last))
            return [
                key
                for key, trap in self.traps.items()
                if west <= trap.x <= east and south <= trap.y <= north
            ]
        areas = list(map(trap_key, self.areas()))
        ends = [wanted] if wanted in areas else [first, last]
        if not all(end in areas for end in ends):
            raise InputError("trap_part_unknown", f"settings.{setting}", name=name)
        places = [areas.index(end) for end in ends]
        chosen = set(areas[min(places) : max(places) + 1])
        return [key for key, trap in self.traps.items() if trap_key(trap.area) in chosen]


def _square(settings: Json) -> Iterator[Trap]:
    rows, spacing = settings["rows"], settings["spacing_m"]
    for row in range(rows):
        letters = "A" * (row // 26) + ascii_uppercase[row % 26]
        for column in range(settings["columns"]):
            x, y = round(column * spacing, 3), round((rows - 1 - row) * spacing, 3)
            yield Trap(f"{letters}{column + 1}", x, y, letters)
