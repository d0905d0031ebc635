"""The protocols. A new one is a folder beside this file with a `protocol.PROTOCOL`, named here."""

from functools import cache
from importlib import import_module

from .protocol import Protocol

PROTOCOL_NAMES = ("herds", "sentinel", "traps", "cages")
RULES = 2
"""Raise it in any release that corrects a rule or changes what a fit holds: stored fits are then
made again, and each older study's history says so."""


@cache
def protocol_named(name: str) -> Protocol:
    """Imported on first use, so that a herd survey never loads the other protocols' models."""
    if name not in PROTOCOL_NAMES:
        raise KeyError(name)
    protocol: Protocol = import_module(f"{__package__}.{name}.protocol").PROTOCOL
    return protocol
