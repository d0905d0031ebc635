"""Trap captures: the nightly advice, abundance, density, and the open and habitat analyses."""

from .models.abundance import abundance

__all__ = ["abundance"]
