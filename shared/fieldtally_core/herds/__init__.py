"""Herd surveys: the quasi-sequential plan, its stop rule and its operating curves."""

from .models.curves import curve
from .rule.decision import decide
from .settings import Plan

__all__ = ["Plan", "curve", "decide"]
