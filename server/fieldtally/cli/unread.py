"""The columns that a command's files hold and that it did not read."""

from collections.abc import Sequence

import click

from fieldtally_core.records.problems import Problem

_KEY = "fieldtally.unread"


def note_unread(headers: Sequence[str]) -> None:
    click.get_current_context().meta.setdefault(_KEY, []).extend(headers)


def unread_note() -> Problem | None:
    headers = list(dict.fromkeys(click.get_current_context().meta.get(_KEY, ())))
    listed = "".join(c if c.isprintable() else " " for c in ", ".join(h[:60] for h in headers))
    params = {"headers": listed, "count": len(headers)}
    return Problem("columns_ignored", params=params) if headers else None
