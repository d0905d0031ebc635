"""Doubts about a record's date, whatever its protocol.

`client_pwa` holds the same rule to `shared/contract/vectors/dating.json`.
"""

from collections.abc import Sequence

from .days import days_between
from .problems import Json, Problem

FAR_DAYS = 28
"""A mistyped month is at least this far out."""


def date_doubt(day: str, entered: Sequence[str], settings: Json) -> Problem | None:
    """`entered` are the days on which the record, and those that it corrects, were written.

    >>> date_doubt("2016-06-15", ["2026-06-15"], {}).code
    'far_from_entry'
    """
    opens_on, closes_on = settings.get("opens_on"), settings.get("closes_on")
    if opens_on and day < opens_on:
        return Problem("before_opening", "observed_on", {"day": opens_on})
    if closes_on and day > closes_on:
        return Problem("after_closing", "observed_on", {"day": closes_on})
    if entered and all(one != day and abs(days_between(one, day)) >= FAR_DAYS for one in entered):
        return Problem("far_from_entry", "observed_on", {"day": entered[0]})
    return None
