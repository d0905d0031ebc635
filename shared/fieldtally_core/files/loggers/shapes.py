"""A column's cells, many at a time.

They have few shapes, such as `00/00/0000 0:00 PM` or `00,0 °C`. Each shape is understood once, and
numpy then reads the digits of all the rows that have it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...arrays import Integers
from ...records.problems import InputError
from ..timestamps import MAX_LENGTH, MAX_SHAPES, Place, zeroed


@dataclass(frozen=True)
class Alike:
    """The cells that have one shape."""

    shape: str
    rows: Integers
    characters: NDArray[np.uint8]
    """Of the whole column."""
    starts: Integers

    def number(self, place: Place) -> Integers:
        """What each cell's digits say at a place in the shape. A number stands for itself."""
        if isinstance(place, int):
            return np.full(len(self.rows), place)
        value = np.zeros(len(self.rows), np.int64)
        for at in range(*place):
            value = 10 * value + self.characters[self.starts + at] - ord("0")
        return value


def by_shape(cells: Sequence[str]) -> Iterator[Alike]:
    """Raises `InputError` if the cells are too varied to be a logger's."""
    if not cells:
        return
    joined = "\n".join(cells)
    if joined.count("\n") >= len(cells) or max(map(len, cells)) > MAX_LENGTH:
        joined = "\n".join(c.replace("\n", " ") if len(c) <= MAX_LENGTH else "long" for c in cells)
    # One byte a character, so that a place in a shape is a place in its cells.
    characters = np.frombuffer(joined.encode("ascii", "replace"), np.uint8)
    starts = np.concatenate([[0], np.flatnonzero(characters == ord("\n")) + 1])
    written = zeroed(joined).split("\n")
    shapes = {shape: at for at, shape in enumerate(dict.fromkeys(written))}
    if len(shapes) > MAX_SHAPES:
        raise InputError("logger_no_readings")
    shape_of_row = np.fromiter(map(shapes.__getitem__, written), np.int16, len(cells))
    ends = np.cumsum(np.bincount(shape_of_row))
    groups = np.split(np.argsort(shape_of_row, kind="stable"), ends[:-1])
    for shape, rows in zip(shapes, groups, strict=True):
        yield Alike(shape, rows, characters, starts[rows])
