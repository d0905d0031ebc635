"""Herd surveys: the quasi-sequential plan, its stop rule and its operating curves."""

from .inference import curve
from .plan import Plan
from .rule import decide

__all__ = ["Plan", "curve", "decide"]
