"""The rows above the readings, made into one heading for each column."""

from collections import Counter
from collections.abc import Sequence
from itertools import zip_longest

from ..cells import cell_at
from ..timestamps import shape_of
from .degrees import split_value
from .grid import Cells
from .headings import Holds, holds, names_time, unit_of_value, words

_HEADER_ROWS = 4
_TOMST_HEADINGS = (
    *("", "Time, UTC", "Time zone", "T1 (°C)", "T2 (°C)", "T3 (°C)"),
    *("Signal", "Shake flag", "Error flag"),
)
_TOMST_CELLS = len(_TOMST_HEADINGS)
_TINYTAG_ROWS = {
    **dict.fromkeys(["s n", "n s", "no de serie", "n de serie"], "serial"),
    **dict.fromkeys(["property", "propriete"], "property"),
    "description": "description",
}


def is_header(cells: Cells) -> bool:
    named = sum(map(bool, cells)) > 1 and any(map(names_time, cells))
    return named and not any(map(_is_time, cells))


def _is_time(cell: str) -> bool:
    shape = shape_of(cell)
    return shape is not None and not shape.is_count


def is_tinytag_property(cells: Cells) -> bool:
    return _TINYTAG_ROWS.get(words(cells[0])) == "property"


def tinytag_headings(above: Sequence[Cells]) -> tuple[Cells, Cells] | None:
    """Each column's property, and its logger if there are several.

    Tinytag Explorer gives a row each to the serial number, type, description and property.
    """
    rows = {_TINYTAG_ROWS.get(words(cells[0])): cells[1:] for cells in above}
    if "property" not in rows:
        return None
    serials = rows.get("serial", ())
    owners = [
        f"S/N {serial} {description}".strip() if serial else ""
        for serial, description in zip_longest(serials, rows.get("description", ()), fillvalue="")
    ]
    several = len(set(filter(None, serials))) > 1
    return ["", *rows["property"]], ["", *owners] if several else ()


def find_headings(above: Sequence[Cells], sample: Sequence[Cells], stamp: Sequence[int]) -> Cells:
    """Empty where the file has none."""
    headings = _written(above)
    # A title that a spreadsheet padded to the table's width heads nothing.
    if not any(headings[1:]):
        if stamp[0] == 1 and _is_tomst(sample):
            return _TOMST_HEADINGS
        if not headings or stamp[0] == 0 or holds(headings[0]) == Holds.UNKNOWN:
            return ()
    return _aligned(headings, stamp, usual_width(sample))


def usual_width(sample: Sequence[Cells]) -> int:
    return Counter(map(len, sample)).most_common(1)[0][0]


def _written(above: Sequence[Cells]) -> Cells:
    """The row that names the columns, with the units of any row under it."""
    nearest = range(len(above))[::-1][:_HEADER_ROWS]
    at = next((at for at in nearest if is_header(above[at])), None)
    if at is None:
        named = (at for at in nearest if any(holds(c) < Holds.UNKNOWN for c in above[at]))
        at = next(named, len(above) - 1)
        if at < 0 or len(above[at]) < 2 or any(map(_is_time, above[at])):
            return ()
    headings = above[at]
    for cells in above[at + 1 :]:
        if any(unit_of_value(cell) or holds(cell) != Holds.UNKNOWN for cell in cells):
            units = (f"°{unit}" if (unit := unit_of_value(cell)) else cell for cell in cells)
            pairs = zip_longest(headings, units, fillvalue="")
            headings = [" ".join(pair).strip() for pair in pairs]
    return headings


def _aligned(headings: Cells, stamp: Sequence[int], width: int) -> Cells:
    """With the heading of the time over the timestamps, and so each of the others in its place."""
    first = min(stamp)
    times = [column for column, heading in enumerate(headings) if names_time(heading)]
    if times and not set(times) & set(stamp):
        # R heads no column of row names, and Lascar does not quote a comma in a logger's name.
        shift = first - times[0]
        if 0 < shift <= width - len(headings) or width - len(headings) <= shift < 0:
            headings = [*[""] * shift, *headings[max(-shift, 0) :]]
    # A comma or a space inside the timestamp cuts it into more cells than its heading.
    for column in sorted(stamp)[1:]:
        heading = cell_at(headings, column)
        if len(headings) < width and heading and not names_time(heading):
            headings = [*headings[:column], "", *headings[column:]]
    return headings


def _is_whole(cell: str) -> bool:
    value = split_value(cell)
    return value is not None and value[0].is_integer()


def _is_tomst(sample: Sequence[Cells]) -> bool:
    """Index, time, zone, three temperatures, moisture or growth, shake and an error flag."""
    fitting = sum(
        len(cells) >= _TOMST_CELLS
        and not any(cells[_TOMST_CELLS:])
        and all(_is_whole(cells[at]) for at in (0, 2, 7, 8))
        for cells in sample
    )
    return fitting > len(sample) / 2
