"""A table with one row an animal: a 0 or 1 for each occasion, or a history as RMark's `ch`."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import groupby, islice, pairwise

from ...files.cell_text import is_missing
from ...files.cells import split_words
from ...files.dates import orders_shown, parse_datetime
from ...files.inp.capture_file import CaptureFile
from ...files.inp.histories import (
    UNKNOWN_GROUP,
    HistoryLine,
    captures_of,
    checked_lines,
    live_dead_lines,
)
from ...files.tables import Column, Options, Row, Table, read_table
from ...files.tables.sheets import Header, Sheet, numbered_titles
from ...records.histories import SEXES
from ...records.problems import InputError, Problem
from .columns import OF_AN_ANIMAL, SEX_WORDS, TAG, standardise
from .selection import Selection, of_session, of_species

HISTORY = Column(
    "ch", "text", ("history", "capture history", "encounter history", "histoire de capture")
)
_COLUMNS = (
    replace(TAG, fallbacks=("id",)),
    Column("freq", "whole", ("frequency", "effectif"), required=False),
    *OF_AN_ANIMAL,
)
_MARKS = {
    **dict.fromkeys(("1", "1.0", "1,0", "x", "true", "vrai"), "1"),
    **dict.fromkeys(("0", "0.0", "0,0", "false", "faux"), "0"),
}
_HISTORY = re.compile("[01.]+")
_YEAR = re.compile(r"\D*((?:19|20)[0-9]{2})")
# R puts an X before a header that starts with a digit.
_DATE = re.compile(r"X?([0-9].{5,})")


def spaced_sheet(text: str) -> Sheet | None:
    """RMark's text file: cells between spaces, under a header with `ch`, or a history and a sex."""
    first = next((words for _, words in islice(split_words(text), 1)), [])
    if "ch" in first and not re.search("[,;|]", "".join(first)):
        rows = list(split_words(text))[1:]
        # R's `write.table` gives the names of the rows no header.
        named = bool(rows) and all(len(words) == len(first) + 1 for _, words in rows)
        # Between tabs a cell may be blank, which the reader of tables allows for.
        return Sheet.of_rows([""] * named + first, rows) if named or "\t" not in text else None
    if len(first) > 1 and _HISTORY.fullmatch(first[0]) and SEX_WORDS.get(first[1].casefold()):
        return Sheet.of_rows(["ch", "sex", *numbered_titles(len(first))[2:]], [*split_words(text)])
    return None


def has_history(header: Header) -> bool:
    at = header.match.positions.get(HISTORY.name)
    cells = [row[at] for row in header.below() if at is not None and at < len(row)]
    return any(re.fullmatch("(?=.*[01])[0-9A-Z.]{2,}", cell.strip("'=\" ")) for cell in cells)


def occasion_columns(header: Header) -> list[int]:
    """Where the columns of 0s and 1s are: those headed alike, or else three or more in a row."""
    titles, below = header.match.headers, header.below()
    taken = {*header.match.positions.values(), *header.match.date_parts}
    free = [at for at, title in enumerate(titles) if title and at not in taken]
    cells = {
        at: [
            row[at].strip().casefold() for row in below if at < len(row) and not is_missing(row[at])
        ]
        for at in free
    }

    def are_marks(columns: Sequence[int], share: float) -> bool:
        filled = [cell in _MARKS for at in columns for cell in cells[at]]
        return bool(filled) and sum(filled) >= share * len(filled)

    families = defaultdict(list)
    for at in free:
        families[re.sub("[0-9]+", "9", titles[at].casefold())].append(at)
    # A few other values are slips, to be refused by row.
    alike = [family for family in families.values() if len(family) > 1 and are_marks(family, 0.8)]
    binary = [at in cells and (not cells[at] or are_marks([at], 0.8)) for at in range(len(titles))]
    runs = [[*run] for marks, run in groupby(range(len(titles)), binary.__getitem__) if marks]
    # Days of two months, such as `30 Jun` and `1 Jul`, are not headed alike.
    runs = [run for run in runs if len(run) > 2 and are_marks(run, 0.8)]
    numbered = [[at for at in run if re.search("[0-9]", titles[at])] for run in runs]
    dated = [run for run in numbered if _days([titles[at] + " 2000" for at in run], None)]
    return max([*alike, *dated] or runs, key=len, default=[])


def read_histories(
    sheet: Sheet, occasions: Sequence[int], selection: Selection, name: str, options: Options
) -> CaptureFile:
    """`occasions` are the positions of their columns, or none for a column of whole histories."""
    if selection.occasion:
        raise InputError("histories_have_occasions", name)
    marks = {f"occasion {at + 1}": at for at in occasions}
    columns = [Column(key, "text", blank=True, position=at) for key, at in marks.items()]
    table = read_table(sheet, [*_COLUMNS, *(columns or [HISTORY])], name, options)
    for row in table.rows:
        row.values.update(date=None, year=None)
    rows = of_session(table, replace(selection, within_session=True))
    odd_sexes = standardise(rows)
    kept, species_flags = of_species(rows, selection.species, name)
    rows = [rows[at] for at in kept]
    keys, intervals, unit = _in_time({key: table.headers[key] for key in marks}, options)
    blanks = _join_marks(table, rows, keys) if marks else []
    groups = (*SEXES, UNKNOWN_GROUP) if "sex" in table.headers else ("all",)
    lines = [_line(table, row, groups) for row in rows]
    table.checked()
    labels = [table.headers[key] for key in keys]
    try:
        lines = checked_lines(iter(lines))
        captures = captures_of(lines, groups, labels, intervals)
        deaths = [] if marks else live_dead_lines(lines, len(groups))
    except InputError as error:
        raise error.about(name) from None
    tags = Counter(row["tag"] for row in rows if row["tag"])
    flagged = {
        "histories_columns": labels,
        "histories_blank": blanks,
        "histories_tag_repeated": sorted(tag for tag, times in tags.items() if times > 1),
        "inp_maybe_live_dead": deaths,
        "captures_sex_unreadable": odd_sexes,
    }
    return replace(
        captures,
        interval_unit=unit,
        days=round(sum(intervals)) + 1 if unit == "day" else None,
        counts={"rows": len(rows)},
        flagged={**flagged, **species_flags, **captures.flagged},
        unread=table.ignored,
    )


def _join_marks(table: Table, rows: Sequence[Row], keys: Sequence[str]) -> list[str]:
    """Give each row its `ch`. Returns the rows with a blank where the table writes its zeros."""
    marks = [
        [
            None if is_missing(row[key] or "") else _MARKS.get(row[key].casefold(), "?")
            for key in keys
        ]
        for row in rows
    ]
    zeros = any("0" in row for row in marks)
    fill = ["." if zeros and not any(column) else "0" for column in zip(*marks, strict=True)]
    blanks = []
    for row, own in zip(rows, marks, strict=True):
        odd = [key for key, mark in zip(keys, own, strict=True) if mark == "?"]
        table.refuse(row, [Problem("histories_not_a_mark", key) for key in odd])
        pairs = list(zip(own, fill, strict=True))
        row.values["ch"] = "".join(mark or filler for mark, filler in pairs).replace("?", "0")
        if zeros and (None, "0") in pairs:
            blanks.append(str(row.number))
    return blanks


def _line(table: Table, row: Row, groups: Sequence[str]) -> HistoryLine:
    history = "".join(row["ch"].split())
    if not _HISTORY.fullmatch(history):
        table.refuse(row, [Problem("histories_not_a_history", "ch")])
    if "freq" in table.headers and row["freq"] is None:
        table.refuse(row, [Problem("required", "freq")])
    count = 1 if row["freq"] is None else row["freq"]
    count = -abs(count) if row["released"] == "no" else count
    own = row["sex"] or groups[-1]
    whole = tuple(count * (group == own) for group in groups)
    return HistoryLine(row.number, history, whole, len(groups))


def _in_time(
    labels: Mapping[str, str], options: Options
) -> tuple[list[str], list[float], str | None]:
    """The keys in order of time, with the intervals and unit of years or dates."""
    texts, unit = list(labels.values()), "year"
    times = [int(found[1]) for text in texts if (found := _YEAR.fullmatch(text))]
    if len(times) < len(texts):
        times, unit = _days(texts, options), "day"
    if not times or len(set(times)) < len(times):
        return _by_number(labels), [], None
    ordered = sorted(zip(times, labels, strict=True))
    intervals = [float(later - earlier) for earlier, later in pairwise(sorted(times))]
    return [key for _, key in ordered], intervals, unit


def _by_number(labels: Mapping[str, str]) -> list[str]:
    found = [re.fullmatch(r"\D*([0-9]{1,4})\D*", text) for text in labels.values()]
    numbers = [int(each[1]) for each in found if each]
    # Numbers that start again once, as in 30, 31, 1, are days or months and already in order.
    restarts = sum(later <= earlier for earlier, later in pairwise(numbers))
    if len(set(numbers)) < len(labels) or (
        restarts == 1 and len(numbers) > 2 and numbers[-1] < numbers[0]
    ):
        return list(labels)
    return [key for _, key in sorted(zip(numbers, labels, strict=True))]


def _days(labels: Sequence[str], options: Options | None) -> list[int]:
    """Empty unless every label is a date."""
    texts = [found[1] if (found := _DATE.fullmatch(label)) else label for label in labels]
    order = (options.date_order if options else None) or min(orders_shown(texts), default=None)
    try:
        return [parse_datetime(text, order).toordinal() for text in texts]
    except InputError as error:
        if options and error.code == "date_ambiguous":
            raise
        return []
