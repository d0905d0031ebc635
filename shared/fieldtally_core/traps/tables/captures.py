"""A table with one row a capture, as capture histories."""

import datetime
import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from ...files.inp.capture_file import CaptureFile, check_dimensions
from ...files.spelling import folded
from ...files.tables import Column, Options, Row, Table, read_table
from ...files.tables.sheets import sheets_of
from ...files.text import text_if_any
from ...records.histories import Histories, Sighting
from ...records.problems import InputError, Problem, examples
from ..records.kinds import CAPTURE, ROUND
from ..records.tags import means_no_capture, tag_key
from .columns import BLOCK, OF_A_CAPTURE, TRAP_STATUS, is_record_export, standardise
from .flags import doubtful_tags
from .occasions import (
    CALENDAR_OCCASIONS,
    Occasions,
    calendar_occasions,
    column_occasions,
    numbered_occasions,
)
from .secr import capture_sheet, is_capture_header
from .selection import LISTED, Selection, days_spanned, of_session, of_species

_LONGEST_PAUSE = 3
_STATES = {
    folded(text): state for state, texts in TRAP_STATUS.choices.items() for text in (state, *texts)
}


class CaptureRows(NamedTuple):
    file: CaptureFile
    rows: list[Row]
    """Those in the histories. `tag` is its key, and `released` is "no" for a loss."""
    occasions: list[int]
    """Of each row, from 0."""


def read_capture_table(
    content: bytes, selection: Selection, name: str = "", options: Options | None = None
) -> CaptureFile:
    """Raises `InputError`. What is doubtful but usable is kept, and flagged."""
    read = read_capture_rows(content, selection, name, options or Options(), [BLOCK])
    blocks = sorted({row[BLOCK.name] or "" for row in read.rows})
    if selection.within_session and len(blocks) > 1:
        raise InputError("captures_which_block", name, known=examples(blocks, LISTED))
    return read.file


def read_capture_rows(
    content: bytes, selection: Selection, name: str, options: Options, more: Sequence[Column] = ()
) -> CaptureRows:
    """As `read_capture_table`, with the rows themselves, which hold the columns `more` too."""
    wanted = {"date": "night", "day": "night"}.get(selection.occasion or "", selection.occasion)
    if wanted and wanted not in (*CALENDAR_OCCASIONS, "session"):
        options = replace(options, columns={**options.columns, "occasion": wanted})
        wanted = "occasion"
    table, secr = _read(content, [*OF_A_CAPTURE, *more], name, options)
    if is_record_export(table) and "kind" not in map(folded, options.where):
        raise InputError("captures_record_export", name)
    others = _set_aside_other_records(table)
    _mark_empty_traps(table)
    unit = _occasion_unit(table, wanted, selection)
    for row in table.rows:
        if "date" in table.headers and row["date"] is None:
            table.refuse(row, [Problem("required", "date")])
        if unit in table.headers and not row[unit] and not _from_dates(table, unit):
            table.refuse(row, [Problem("required", unit)])
        if secr and re.fullmatch("-[1-9][0-9]*", row["occasion"] or ""):
            row.values.update(occasion=row["occasion"][1:], released="no")
        if secr and not re.fullmatch("[1-9][0-9]{0,8}", row["occasion"] or "1"):
            table.refuse(row, [Problem("not_whole", "occasion")])
    rows = of_session(table, selection)
    # Before the choice of species: a night with only other species was still an occasion.
    if _from_dates(table, unit):
        occasions = calendar_occasions(rows, unit)
    elif secr and unit == "occasion":
        occasions = numbered_occasions(rows)
    else:
        occasions = column_occasions(rows, unit)
    read = _captures(rows, occasions, selection.species, name)
    flagged = {**read.file.flagged, "captures_other_records": others}
    flagged["captures_night_missing"] = _pauses(occasions, unit == "occasion")
    if secr and not selection.within_session and unit == "session":
        flagged["secr_sessions_share_tags"] = list(occasions.labels)
    return read._replace(file=replace(read.file, flagged=flagged, unread=table.ignored))


def _read(
    content: bytes, columns: Sequence[Column], name: str, options: Options
) -> tuple[Table, bool]:
    """Also whether it is secr's, where a minus sign is a loss and occasions are numbered from 1."""
    sheet = (
        None if "tag" in options.columns else capture_sheet(text_if_any(content, options.encoding))
    )
    try:
        sheets = [sheet] if sheet else sheets_of(content, options)
    except InputError as error:
        raise error.about(name) from None
    tops = (cells for one in sheets for grid in one.grids for _, cells in grid.top[0])
    secr = bool(sheet) or any(map(is_capture_header, tops))
    if secr:
        columns = [replace(c, fallbacks=("id",)) if c.name == "tag" else c for c in columns]
    return read_table(sheet or content, columns, name, options), secr


def _mark_empty_traps(table: Table) -> None:
    """A row for a trap that caught nothing only marks its night, unless the trap was not set."""
    rows = []
    for row in table.rows:
        state = None if tag_key(row["tag"]) else _STATES.get(folded(row["trap_status"] or ""))
        if state in ("sprung", "empty") or means_no_capture(row["tag"]):
            row.values["kind"] = ROUND
        rows += [row] * (state != "not_set")
    table.rows = rows


def _set_aside_other_records(table: Table) -> list[str]:
    """A study's export also holds plots and merges. Its trap rounds stay, as they mark nights."""
    if not any(row["kind"] == CAPTURE for row in table.rows):
        return []
    others = [str(row.number) for row in table.rows if row["kind"] not in (CAPTURE, ROUND)]
    table.rows = [row for row in table.rows if row["kind"] in (CAPTURE, ROUND)]
    return others


def _from_dates(table: Table, unit: str) -> bool:
    return unit in CALENDAR_OCCASIONS and "date" in table.headers


def _occasion_unit(table: Table, wanted: str | None, selection: Selection) -> str:
    """A period of the calendar, or the name of a column."""
    if wanted:
        choices = ["night", "occasion"] if wanted == "night" else [wanted]
    elif selection.within_session:
        choices = ["night", "occasion"]
        # A column of occasions may split a date into checks; one of nights only repeats it.
        if folded(table.headers.get("occasion", "")) == "occasion" or "date" not in table.headers:
            choices.reverse()
    else:
        choices = ["session", "year", "occasion"]
    for unit in choices:
        if _from_dates(table, unit) or unit in table.headers:
            return unit
    found = examples([*table.headers.values(), *table.ignored], LISTED)
    raise InputError("captures_no_occasion", table.name, found=found)


def _captures(
    rows: Sequence[Row], occasions: Occasions, species: str | None, name: str
) -> CaptureRows:
    typed = [row["tag"] or "" for row in rows]
    odd_sexes = standardise(rows)
    kept, species_flags = of_species(rows, species, name)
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
    words = {text for text, row in zip(typed, rows, strict=True) if not row["tag"]}
    file = CaptureFile(
        Histories.of(sightings, occasions.labels),
        occasions.intervals,
        occasions.unit,
        days_spanned(rows) or None,
        {"rows": len(kept), "rows_without_tag": len(kept) - len(marked)},
        {
            "captures_unmarked": [str(rows[at].number) for at in kept if not rows[at]["tag"]],
            "captures_placeholders": sorted(word for word in words if re.search(r"[^\W\d]", word)),
            **doubtful_tags(tagged, when),
            **species_flags,
            "captures_sex_unreadable": odd_sexes,
        },
    )
    return CaptureRows(file, tagged, when)


def _pauses(occasions: Occasions, numbered: bool) -> list[str]:
    """Nights with no row, a short way between nights that have some."""
    dated = occasions.unit == "day"
    if dated:
        nights = [datetime.date.fromisoformat(label).toordinal() for label in occasions.labels]
    elif numbered and all(re.fullmatch("[0-9]{1,3}", label) for label in occasions.labels):
        nights = [int(label) for label in occasions.labels]
    else:
        return []
    return [
        datetime.date.fromordinal(night).isoformat() if dated else str(night)
        for before, after in pairwise(nights)
        if after - before <= _LONGEST_PAUSE
        for night in range(before + 1, after)
    ]
