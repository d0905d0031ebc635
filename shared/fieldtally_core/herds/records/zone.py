"""The little that syncs and results need of a register, which may hold 200,000 herds."""

from collections.abc import Iterable

from ...files.spelling import is_spoilt
from ...protocol import Study
from ...records.problems import Json
from .kinds import herd_key
from .register import FARM_FIELDS


class Zone:
    """Made in one pass over the register. Get it by `zone_of`, which keeps it."""

    def __init__(self, study: Study) -> None:
        self._register = study.register
        drawn = set(study.design["draws"]) if "draws" in study.design else None
        self.farms: dict[str, Json] = {}
        """The rows of the drawn herds and their reserves by key, or all where none is drawn."""
        self.spoilt: list[str] = []
        for row in study.register:
            if drawn is None or row["herd"] in drawn:
                self.farms[herd_key(row["herd"])] = row
            if is_spoilt(row["herd"]):
                self.spoilt.append(row["herd"])
        self._others: dict[str, Json | None] = {}
        self._meant: dict[str, str] = {}

    def look_up(self, keys: Iterable[str]) -> dict[str, Json]:
        """The rows of those that are registered. A herd that was not drawn costs a pass, once."""
        keys = set(keys)
        if new := keys - self.farms.keys() - self._others.keys():
            found: dict[str, Json | None] = dict.fromkeys(new)
            loosely = set(map(_loose, new))
            for row in self._register:
                key = herd_key(row["herd"])
                if key in new:
                    found[key] = row
                if (loose := _loose(key)) in loosely:
                    self._meant[loose] = row["herd"]
            self._others |= found
        rows = {key: self.farms.get(key) or self._others[key] for key in keys}
        return {key: row for key, row in rows.items() if row}

    def meant(self, key: str) -> str | None:
        """The registered herd that one which `look_up` did not find may stand for."""
        return self._meant.get(_loose(key))

    def kit(self, keys: Iterable[str]) -> Json:
        """`farms`, if any: the rows of these drawn herds, where they say something of the farm."""
        rows = (self.farms[key] for key in dict.fromkeys(keys))
        farms = [row for row in rows if not row.keys().isdisjoint(FARM_FIELDS)]
        return {"farms": farms} if farms else {}


def zone_of(study: Study) -> Zone:
    return study.derive(Zone)


def _loose(key: str) -> str:
    """Without what typing and spreadsheets lose: case, spaces, leading zeros."""
    return key.casefold().replace(" ", "").removesuffix(".0").lstrip("0")
