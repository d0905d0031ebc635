"""The trap sites that the species uses, and a random choice of those that it does not."""

import hashlib
import math
from collections import Counter
from collections.abc import Iterable

from ....records.problems import Json
from ...records.fieldwork import Capture, Fieldwork

# Coordinates carry rounding, which must not turn exactly 75 m into less.
_SLACK_M = 1e-6


class Sites:
    def __init__(self, work: Fieldwork, captures: Iterable[Capture]) -> None:
        """Captures anywhere on the grid say which sites the species followed uses."""
        self._grid = work.grid
        self._distance = work.plan.unused_distance_m
        once_each = {
            (c.trap, c.night, work.animal(c.tag))
            for c in captures
            if c.species == work.plan.species
            and c.trap in work.grid.traps
            and int(c.night[:4]) >= work.plan.habitat_from_year
        }
        self.captures = Counter(trap for trap, _, _ in once_each)
        """By the key of each trap that has any."""
        self._points = [(self._grid.traps[k].x, self._grid.traps[k].y) for k in self.captures]

    def is_clear(self, key: str) -> bool:
        """Whether a trap is far enough from every capture to stand for unused habitat."""
        here = self._grid.traps[key].x, self._grid.traps[key].y
        return key not in self.captures and all(
            math.dist(here, point) >= self._distance - _SLACK_M for point in self._points
        )

    def chosen(self, seed: int) -> Json:
        """The used sites, and as many unused ones as there is room for, in the grid's order.

        Each site has a fixed random rank, so a new capture changes no more of the choice than it
        must, and plots already surveyed stay in it.
        """
        traps = self._grid.analysed()
        used = [trap.name for key, trap in traps.items() if key in self.captures]
        ranked = sorted(traps, key=lambda key: hashlib.sha256(f"{seed}:{key}".encode()).digest())
        drawn = set([key for key in ranked if self.is_clear(key)][: len(used)])
        return {"used": used, "unused": [trap.name for key, trap in traps.items() if key in drawn]}
