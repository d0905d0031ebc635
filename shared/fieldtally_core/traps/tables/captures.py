"""A table with one row a capture, as capture histories."""

import datetime
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from ...files.inp.capture_file import CaptureFile, check_dimensions, examples
from ...files.spelling import folded
from ...files.tables import Column, Options, Row, Table, read_table
from ...files.tables.columns import columns_of
from ...records.histories import Histories, Sighting
from ...records.problems import InputError, Problem
from ..records.kinds import CAPTURE, ROUND, CaptureSchema
from ..records.tags import UNMARKED, tag_key
from .flags import doubtful_tags
from .occasions import (
    CALENDAR_OCCASIONS,
    Occasions,
    calendar_occasions,
    column_occasions,
    has_dates,
    join_dates,
)

_LISTED = 20
_LONGEST_PAUSE = 3
# A table is understood here by the headers and words that it would be imported by.
_RECORD = {column.name: column for column in columns_of(CaptureSchema())}
_FATES = _RECORD["fate"].choices
_RELEASED = {
    "yes": (*_FATES["released"], "y", "o", "vrai", "alive", "vivant"),
    "no": (*_FATES["dead"], *_FATES["removed"], "n", "faux"),
}
_NEW = {text.casefold() for text in (*_RECORD["marking"].choices["new"], "y", "vrai")}
_SEXES = {
    **dict.fromkeys(("f", "female", "femelle", "fem", "♀"), "female"),
    **dict.fromkeys(("m", "male", "mâle", "♂"), "male"),
    **dict.fromkeys(("", "u", "unknown", "inconnu", "i", "ind", "nd", "?", "-"), None),
}


def _optional(name: str, *aliases: str) -> Column:
    return Column(name, "text", aliases, required=False)


# A tag is `text`: as an `id`, one that a spreadsheet rounded would stop the whole table.
_COLUMNS = (
    Column(
        "tag", "text", (*_RECORD["tag"].spellings(), "marque", "ear tag", "tag number"), blank=True
    ),
    Column("date", "date", ("observed on", "capture date", "date de capture"), required=False),
    _optional("day", "dy", "jour"),
    _optional("month", "mo", "mois"),
    _optional("year", "yr", "année"),
    _optional("occasion", "night", "nuit"),
    _optional("session", "period", "période", "campagne"),
    _optional("sex", "sexe"),
    _optional("species", *_RECORD["species"].spellings(), "species id"),
    _optional("new", *_RECORD["marking"].spellings()),
    _optional("kind"),
    Column("released", "choice", _RECORD["fate"].spellings(), required=False, choices=_RELEASED),
)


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


def read_capture_table(
    content: bytes, selection: Selection, name: str = "", options: Options | None = None
) -> CaptureFile:
    """Raises `InputError`. What is doubtful but usable is kept, and flagged."""
    options = options or Options()
    wanted = {"date": "night", "day": "night"}.get(selection.occasion or "", selection.occasion)
    if wanted and wanted not in (*CALENDAR_OCCASIONS, "session"):
        options = replace(options, columns={**options.columns, "occasion": wanted})
        wanted = "occasion"
    table = read_table(content, _COLUMNS, name, options)
    others = _set_aside_other_records(table)
    unit = _occasion_unit(table, wanted, selection)
    if has_dates(table):
        join_dates(table)
    for row in table.rows:
        if unit in table.headers and not row[unit] and not _from_dates(table, unit):
            table.refuse(row, [Problem("required", unit)])
    rows = _of_session(table, selection)
    # Before the choice of species: a night with only other species was still an occasion.
    occasions = (calendar_occasions if _from_dates(table, unit) else column_occasions)(rows, unit)
    captures = _captures(rows, occasions, selection.species, name)
    return replace(captures, flagged={**captures.flagged, "captures_other_records": others})


def _set_aside_other_records(table: Table) -> list[str]:
    """A study's export also holds plots and merges. Its trap rounds stay, as they mark nights."""
    if not any(row["kind"] == CAPTURE for row in table.rows):
        return []
    others = [str(row.number) for row in table.rows if row["kind"] not in (CAPTURE, ROUND)]
    table.rows = [row for row in table.rows if row["kind"] in (CAPTURE, ROUND)]
    return others


def _from_dates(table: Table, unit: str) -> bool:
    return unit in CALENDAR_OCCASIONS and has_dates(table)


def _occasion_unit(table: Table, wanted: str | None, selection: Selection) -> str:
    """A period of the calendar, or the name of a column."""
    if wanted:
        choices = ["night", "occasion"] if wanted == "night" else [wanted]
    elif selection.within_session:
        choices = ["night", "occasion"]
        # A column of occasions may split a date into checks; one of nights only repeats it.
        if folded(table.headers.get("occasion", "")) == "occasion" or not has_dates(table):
            choices.reverse()
    else:
        choices = ["session", "year", "occasion"]
    for unit in choices:
        # Months alone would pool the years.
        if _from_dates(table, unit) or (unit in table.headers and unit != "month"):
            return unit
    found = examples([*table.headers.values(), *table.ignored], _LISTED)
    raise InputError("captures_no_occasion", table.name, found=found)


def _of_session(table: Table, selection: Selection) -> list[Row]:
    rows, wanted = table.checked(), selection.session
    if "session" in table.headers:
        sessions = [row["session"] or "" for row in rows]
    else:
        length = max(4, len(wanted or ""))
        sessions = [(row["date"] or row["year"] or "")[:length] for row in rows]
    known = sorted(set(sessions) - {""}, key=lambda session: (len(session), session))
    if wanted is None:
        several = len(known) > 1 and ("session" in table.headers or _days(rows) > 180)
        if several and selection.within_session and not selection.occasion:
            raise InputError("captures_which_session", table.name, known=examples(known, _LISTED))
        return rows
    for row, session in zip(rows, sessions, strict=True):
        if not session and "session" in table.headers:
            table.refuse(row, [Problem("required", "session")])
    chosen = [
        row
        for row, session in zip(table.checked(), sessions, strict=True)
        if session.casefold() == wanted.casefold()
    ]
    if not chosen:
        listed = examples(known, _LISTED) or "—"
        raise InputError("captures_session_unknown", table.name, name=wanted[:40], known=listed)
    return chosen


def _captures(
    rows: Sequence[Row], occasions: Occasions, species: str | None, name: str
) -> CaptureFile:
    odd_sexes = set()
    for row in rows:
        tag, sex = tag_key(row["tag"]), (row["sex"] or "").casefold()
        row.values["tag"] = UNMARKED if not tag.strip("0.,-–—?") else tag
        if sex not in _SEXES:
            odd_sexes.add(row["sex"])
        row.values["sex"] = _SEXES.get(sex)
        row.values["new"] = (row["new"] or "").casefold() in _NEW
    kept, species_flags = _of_species(rows, species, name)
    kept = [at for at in kept if rows[at]["kind"] != ROUND]
    marked = [at for at in kept if rows[at]["tag"]]
    if not marked:
        raise InputError("captures_no_tag", name)
    tagged, when = [rows[at] for at in marked], [occasions.of_rows[at] for at in marked]
    check_dimensions(len({row["tag"] for row in tagged}), len(occasions.labels))
    sightings = (
        Sighting(row["tag"], occasion, row["sex"], row["released"] != "no")
        for row, occasion in zip(tagged, when, strict=True)
    )
    return CaptureFile(
        Histories.of(sightings, occasions.labels),
        occasions.intervals,
        occasions.unit,
        _days(rows) or None,
        {"rows": len(kept), "rows_without_tag": len(kept) - len(marked)},
        {
            "captures_unmarked": [str(rows[at].number) for at in kept if not rows[at]["tag"]],
            **doubtful_tags(tagged, when),
            **species_flags,
            "captures_sex_unreadable": sorted(odd_sexes),
            "captures_night_missing": _pauses(occasions),
        },
    )


def _of_species(
    rows: Sequence[Row], wanted: str | None, name: str
) -> tuple[list[int], dict[str, list[str]]]:
    """The places of its rows. One with no species has that of its tag's other rows."""
    keys = [folded(row["species"] or "") for row in rows]
    known = {key: row["species"] for key, row in zip(keys, rows, strict=True) if key}
    listed = examples(sorted(known.values()), _LISTED) or "—"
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


def _days(rows: Sequence[Row]) -> int:
    days = [datetime.date.fromisoformat(row["date"]) for row in rows if row["date"]]
    return (max(days) - min(days)).days + 1 if days else 0


def _pauses(occasions: Occasions) -> list[str]:
    """Nights with no row, a short way between nights that have some."""
    if occasions.unit != "day":
        return []
    nights = map(datetime.date.fromisoformat, occasions.labels)
    return [
        (before + datetime.timedelta(days)).isoformat()
        for before, after in pairwise(nights)
        if (after - before).days <= _LONGEST_PAUSE
        for days in range(1, (after - before).days)
    ]
