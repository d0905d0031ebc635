"""Sentinel herds: monthly counts, from which the sensitivity of one count is estimated."""

from .season import Season
from .sensitivity import Count, sensitivities

__all__ = ["Count", "Season", "sensitivities"]
