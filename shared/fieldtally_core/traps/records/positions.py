"""The positions of a register's traps, in metres east and north."""

import math
from collections.abc import Sequence
from statistics import fmean

from ...records.problems import InputError, Json

# WGS 84.
_RADIUS_M, _ECCENTRICITY_SQUARED = 6_378_137.0, 0.00669437999014

Point = tuple[float, float]


def positions(rows: Sequence[Json]) -> list[Point]:
    """From `x` and `y`, or else `latitude` and `longitude`. Raises `InputError`."""
    if all("x" in row and "y" in row for row in rows):
        return [(row["x"], row["y"]) for row in rows]
    if not all("latitude" in row and "longitude" in row for row in rows):
        raise InputError("trap_positions_mixed", "register")
    # On the plane that touches the Earth among the traps: within 0.1% over 10 km below 50°.
    middle = math.radians(fmean(row["latitude"] for row in rows))
    bulge = 1 - _ECCENTRICITY_SQUARED * math.sin(middle) ** 2
    eastwards = _RADIUS_M / math.sqrt(bulge) * math.cos(middle)
    northwards = _RADIUS_M * (1 - _ECCENTRICITY_SQUARED) / bulge**1.5
    # From the first trap, so that a grid may straddle the 180th meridian.
    easts = [(row["longitude"] - rows[0]["longitude"] + 180) % 360 - 180 for row in rows]
    west, south = min(easts), min(row["latitude"] for row in rows)
    return [
        (
            round(eastwards * math.radians(east - west), 2),
            round(northwards * math.radians(row["latitude"] - south), 2),
        )
        for east, row in zip(easts, rows, strict=True)
    ]


def are_degrees(points: Sequence[Point]) -> bool:
    """Whether what was given as metres puts every trap within a metre of the others."""
    return len(set(points)) > 1 and all(
        max(axis) - min(axis) < 1 and max(map(abs, axis)) <= 180
        for axis in zip(*points, strict=True)
    )
