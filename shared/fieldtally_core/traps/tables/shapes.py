"""Which shape a file of captures has, and so which reader takes it."""

from collections.abc import Sequence
from dataclasses import replace

from ...files.inp.capture_file import CaptureFile
from ...files.inp.reader import looks_like_inp, read_inp
from ...files.tables import Options
from ...files.tables.sheets import Header, Sheet, numbered_titles, sheet_with, sheets_of
from ...files.text import text_if_any
from ...records.problems import InputError
from .captures import read_capture_table
from .columns import OF_A_CAPTURE, TAG
from .histories import HISTORY, has_history, occasion_columns, read_histories, spaced_sheet
from .secr import capture_sheet
from .selection import Selection

_ANY = [replace(column, required=False) for column in (*OF_A_CAPTURE, HISTORY)]


def read_captures(
    content: bytes, selection: Selection, name: str, options: Options, groups: Sequence[str] = ()
) -> CaptureFile:
    """From an .inp, secr's file, or a table of captures or of histories. Raises `InputError`."""
    text = "" if name.lower().endswith(".inp") else text_if_any(content, options.encoding)
    secr = not options.columns.get(TAG.name) and capture_sheet(text)
    spaced = None if secr else spaced_sheet(text)
    if name.lower().endswith(".inp") or (
        not (secr or spaced or options.columns) and looks_like_inp(content, options.encoding)
    ):
        chosen = {**vars(selection), "within_session": None, "where": options.where}
        for option in (option for option, value in chosen.items() if value):
            raise InputError("captures_option_for_table", name, option=f"--{option}")
        return read_inp(content, name, groups, options.encoding)
    if groups:
        raise InputError("captures_option_for_inp", name, option="--groups")
    if not secr and (found := _histories_in(spaced or content, selection, options)):
        return read_histories(*found, selection, name, options)
    return read_capture_table(content, selection, name, options)


def _histories_in(
    content: bytes | Sheet, selection: Selection, options: Options
) -> tuple[Sheet, list[int]] | None:
    """The sheet, and its columns of occasions, if it has one row an animal."""
    try:
        sheets = sheets_of(content, options) if isinstance(content, bytes) else [content]
        known = {name: header for name, header in options.columns.items() if name != "freq"}
        options = replace(options, columns=known).naming(_ANY)
        sheet = sheet_with(sheets, _ANY, options)
        header = sheet.header(_ANY, options)
    except InputError:
        # The reader of captures will meet the same fault, and name it.
        return None
    timed = selection.occasion or {"date", "occasion", "year"} & header.match.positions.keys()
    if timed and _tags_repeat(header):
        return None
    if has_history(header):
        return sheet, []
    if all(title in ("0", "1") for title in header.match.headers):
        sheet = Sheet.of_rows(numbered_titles(len(header.match.headers)), [*header.grid.rows()])
        header = sheet.header(_ANY, options)
    occasions = occasion_columns(header)
    return (sheet, occasions) if len(occasions) >= (3 if timed else 2) else None


def _tags_repeat(header: Header) -> bool:
    at = header.match.positions.get(TAG.name)
    if at is None:
        return False
    tags = [cells[at] for _, cells in header.grid.rows() if at < len(cells) and cells[at]]
    return len(set(tags)) < len(tags)
