"""What a command did not read in its files, and what it assumed of them."""

from collections.abc import Sequence

import click

from fieldtally_core.records.problems import Problem


def note_unread(headers: Sequence[str], notes: Sequence[Problem] = ()) -> None:
    meta = click.get_current_context().meta
    meta.setdefault("fieldtally.unread", []).extend(headers)
    meta.setdefault("fieldtally.notes", []).extend(notes)


def reading_notes() -> list[Problem]:
    meta = click.get_current_context().meta
    headers = list(dict.fromkeys(meta.get("fieldtally.unread", ())))
    params = {"headers": ", ".join(header[:60] for header in headers), "count": len(headers)}
    unread = [Problem("columns_ignored", params=params)] if headers else []
    return [*meta.get("fieldtally.notes", ()), *unread]
