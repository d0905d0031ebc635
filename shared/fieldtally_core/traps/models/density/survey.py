"""A session's captures with their places, and the points at which an animal might live."""

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from ....arrays import Floats
from ...records.positions import Point

# Of a trap and a point: 160 MB of distances.
MOST_PAIRS = 20_000_000


class Detection(NamedTuple):
    animal: str
    night: int
    trap: int
    """Both count from 0."""
    released: bool = True


class Survey(NamedTuple):
    """All that a fit depends on, in a form that can key a cache."""

    traps: tuple[Point, ...]
    usage: tuple[frozenset[int], ...]
    """The traps set on each night."""
    detections: tuple[Detection, ...]
    """At most one for an animal and a night, in a trap that was set."""

    def by_animal(self) -> list[list[Detection]]:
        found = defaultdict(list)
        for detection in sorted(self.detections):
            found[detection.animal].append(detection)
        return list(found.values())

    def movement(self) -> float:
        """The pooled standard deviation of an animal's places, a first guess at sigma."""
        squares, freedom = 0.0, 0
        for detections in self.by_animal():
            places = np.array([self.traps[each.trap] for each in detections])
            places -= places[0]
            squares += float(((places - places.mean(axis=0)) ** 2).sum())
            freedom += 2 * (len(places) - 1)
        return math.sqrt(squares / freedom)


class Mask(NamedTuple):
    points: Floats
    """The centres of square cells."""
    buffer: float
    spacing: float


def rectangle(traps: Floats, buffer: float, spacing: float) -> Mask | None:
    """The traps' bounding box widened by the buffer, as secr lays it. None if it is too large."""
    first, last = traps.min(axis=0) - buffer + spacing / 2, traps.max(axis=0) + buffer
    counts = np.maximum(np.floor((last - first) / spacing + 1e-9) + 1, 1)
    if counts.prod() * len(traps) > MOST_PAIRS:
        return None
    return Mask(first + spacing * np.indices(counts.astype(int)).reshape(2, -1).T, buffer, spacing)


def surroundings(traps: Floats, buffer: float, spacing: float) -> Mask | None:
    """Only the cells within the buffer of a trap, so that lines far apart cost no more."""
    reach = math.ceil(buffer / spacing + 0.5)
    if (2 * reach + 1) ** 2 * len(traps) > MOST_PAIRS:
        return None
    steps = np.indices((2 * reach + 1,) * 2).reshape(2, -1).T - reach
    steps = steps[np.hypot(*steps.T) <= reach]
    corner = traps.min(axis=0)
    # As complex numbers, which sort faster than rows.
    nearest = np.unique(np.round((traps - corner) / spacing) @ [1, 1j])
    cells = np.unique(nearest[:, None] + steps @ [1, 1j])
    if len(cells) * len(traps) > MOST_PAIRS:
        return None
    return Mask(corner + spacing * np.column_stack([cells.real, cells.imag]), buffer, spacing)
