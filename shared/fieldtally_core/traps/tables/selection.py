"""Which rows of a table of captures or histories to analyse: one session, one species."""

import datetime
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from ...files.spelling import folded
from ...files.tables import Row, Table
from ...records.names import name_key
from ...records.problems import InputError, Problem, examples

LISTED = 20


@dataclass(frozen=True)
class Selection:
    """Which rows of a table to analyse, and what an occasion is."""

    occasion: str | None = None
    """`night`, `month`, `year`, `session`, or the header of a column."""
    species: str | None = None
    session: str | None = None
    """A value of the session column or, without one, a year or month such as `2009-11`."""
    within_session: bool = True
    """Without `occasion`, whether the occasions are nights, or else sessions or years."""


def of_session(table: Table, selection: Selection) -> list[Row]:
    rows, wanted = table.checked(), selection.session
    if "session" in table.headers:
        sessions = [row["session"] or "" for row in rows]
    else:
        length = max(4, len(wanted or ""))
        sessions = [(row["date"] or row["year"] or "")[:length] for row in rows]
    spellings = {name_key(session): session for session in reversed(sessions) if session}
    known = sorted(spellings.values(), key=lambda session: (len(session), session))
    if wanted is None:
        several = len(known) > 1 and ("session" in table.headers or days_spanned(rows) > 180)
        if several and selection.within_session and not selection.occasion:
            raise InputError("captures_which_session", table.name, known=examples(known, LISTED))
        return rows
    for row, session in zip(rows, sessions, strict=True):
        if not session and "session" in table.headers:
            table.refuse(row, [Problem("required", "session")])
    chosen = [
        row
        for row, session in zip(table.checked(), sessions, strict=True)
        if name_key(session) == name_key(wanted)
    ]
    if not chosen:
        listed = examples(known, LISTED) or "—"
        raise InputError("captures_session_unknown", table.name, name=wanted[:40], known=listed)
    return chosen


def of_species(
    rows: Sequence[Row], wanted: str | None, name: str
) -> tuple[list[int], dict[str, list[str]]]:
    """The places of its rows. One with no species has that of its tag's other rows."""
    keys = [folded(row["species"] or "") for row in rows]
    known = {key: row["species"] for key, row in zip(keys, rows, strict=True) if key}
    listed = examples(sorted(known.values()), LISTED) or "—"
    if wanted is not None and folded(wanted) not in known:
        raise InputError("captures_species_unknown", name, name=wanted[:40], known=listed)
    if len(known) <= 1:
        return list(range(len(rows))), {}
    if wanted is None:
        raise InputError("captures_which_species", name, known=listed)
    chosen = folded(wanted)
    of_tag: defaultdict[str, set[str]] = defaultdict(set)
    for key, row in zip(keys, rows, strict=True):
        if row["tag"]:
            of_tag[row["tag"]] |= {key} - {""}
    kept = [
        at
        for at, key in enumerate(keys)
        if key == chosen or (not key and chosen in of_tag.get(rows[at]["tag"], ()))
    ]
    return kept, {
        "captures_species_changes": sorted(t for t, s in of_tag.items() if s > {chosen}),
        "captures_species_missing": sorted(tag for tag, seen in of_tag.items() if not seen),
    }


def days_spanned(rows: Sequence[Row]) -> int:
    days = [datetime.date.fromisoformat(row["date"]) for row in rows if row["date"]]
    return (max(days) - min(days)).days + 1 if days else 0
