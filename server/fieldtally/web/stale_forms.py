"""A form may have been open while a colleague changed what it shows.

It sends back what it showed, so that only what its user changed is applied.
"""

import json
from collections.abc import Collection, Iterable

from flask import request

from fieldtally_core.records.problems import Json, Problem

from ..base.errors import Conflict, Malformed
from .forms import Control


def shown() -> Json:
    """What the form held when it was opened. Empty if it does not say."""
    try:
        values = json.loads(request.form.get("shown", "{}"))
    except (ValueError, RecursionError):
        raise Malformed("bad_request") from None
    if not isinstance(values, dict):
        raise Malformed("bad_request")
    return values


def merged_ticks(name: str, stored: Collection[str]) -> list[str]:
    """What is stored now, with the boxes that were ticked and without those that were unticked."""
    before = shown().get(name)
    was = set(map(str, before if isinstance(before, list) else stored))
    ticked = set(request.form.getlist(name))
    return sorted((set(stored) - (was - ticked)) | (ticked - was))


def merge_controls(controls: Iterable[Control], stored: Json) -> None:
    """Give each control that was left alone its `stored` text.

    Raises `Conflict` for those that a colleague has changed too, to something else.
    """
    before, clashes = shown(), []
    for control in controls:
        now = stored[control.name]
        was = before.get(control.name, now)
        if control.text == was:
            control.text = now
        elif now not in (was, control.text):
            theirs = control.choices.get(now, now) or "—"
            clashes.append(Problem("changed_by_colleague", control.name, {"value": theirs}))
    if clashes:
        raise Conflict.of(clashes)
