"""Sentinel herds: monthly counts, from which the sensitivity of one count is estimated."""

from .models.sensitivity import Count, sensitivities
from .settings import Season

__all__ = ["Count", "Season", "sensitivities"]
