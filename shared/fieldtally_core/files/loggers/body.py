"""The few columns that are needed, from all the rows under the header."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise

from ...records.problems import InputError
from ..cells import cell_at
from .channels import Channel, unit_column
from .commas import UNCLEAR, SplitDecimals
from .grid import Cells, Row
from .header import is_header, is_tinytag_property, usual_width
from .headings import Holds, holds, names_quantity, names_source, unit_in
from .layout import Layout
from .stamps import MIDNIGHT

MAX_SOURCES = 500
_MAX_TEXT_ROWS = 2_000
_MAX_HEADINGS = 40


@dataclass(frozen=True)
class Body:
    numbers: list[int]
    """Of the rows."""
    stamps: list[str]
    values: list[str]
    """Those that cannot be trusted are marked, so that they are no number."""


def _rows(layout: Layout) -> Iterator[Row]:
    return islice(layout.grid.rows(), layout.start, None)


def source_columns(layout: Layout) -> list[int]:
    """Those that could tell apart several loggers or quantities, one under the other."""
    named = {at: layout.column(at) for at, text in enumerate(layout.headings) if names_source(text)}
    # Lascar gives its serial number on the first row only, and an "ID" may number the rows.
    return [
        at for at, cells in named.items() if len(cells) == len(layout.sample) >= 2 * len(set(cells))
    ]


def source_column(layout: Layout) -> int | None:
    """The one whose values make channels. Quantities first, or humidity could pass for heat."""
    columns = source_columns(layout)
    for at in columns[1:]:
        if names_quantity(layout.heading(at)) and len(sources_in(layout, at)) > 1:
            return at
    return columns[0] if columns else None


def sources_in(layout: Layout, column: int) -> list[str]:
    sources: dict[str, None] = {}
    for _, cells in _rows(layout):
        sources[cell_at(cells, column).strip()] = None
        if len(sources) > MAX_SOURCES:
            raise InputError("logger_too_many_sources", maximum=MAX_SOURCES)
    return [source for source in sources if source not in ("", layout.heading(column))]


def read_body(layout: Layout, channel: Channel) -> Body:
    column, (date_at, *clock_at) = channel.column, layout.stamp_of(channel.column)
    units_at = unit_column(layout, column)
    split = SplitDecimals.of(layout)
    if split and (column < split.first or not any(split.overflows(c) for _, c in _rows(layout))):
        split = None
    rows = _rows(layout)
    if channel.source is not None and (at := source_column(layout)) is not None:
        rows = (row for row in rows if cell_at(row[1], at).strip() == channel.source)
    needed = max(date_at, *clock_at, column, units_at or 0) + 1
    usual = usual_width(layout.sample)
    width = len(layout.headings) or usual
    has_commas = layout.grid.delimiter == ","
    numbers, stamps, values, lengths = [], [], [], []
    for number, cells in rows:
        length = len(cells)
        if length < needed:
            cells += [""] * (needed - length)
        if split:
            value = split.value(cells, column)
        elif (
            has_commas
            and length > width
            and (length > usual or any(cells[width:]))
            and _may_be_cut(cells[date_at + 1 : column + 2])
        ):
            value = ",".join(cells[column : column + 2]) + UNCLEAR
        else:
            value = cells[column]
        if units_at is not None and value and not (split and units_at > column):
            value = f"{value} {cells[units_at]}"
        when = cells[date_at].strip()
        if clock_at:
            when = _with_clock(when, [cells[at].strip() for at in clock_at])
        numbers.append(number)
        stamps.append(when)
        values.append(value)
        lengths.append(length)
    if len(lengths) > 2 and not split and lengths[-3] == lengths[-2] > lengths[-1] == column + 1:
        # The file was cut short, perhaps within this number.
        values[-1] += "…"
    if has_commas and "".join(values).count(UNCLEAR) > len(values) / 20:
        row = next(n for n, value in zip(numbers, values, strict=True) if UNCLEAR in value)
        raise InputError("logger_commas_unclear", row=row)
    return Body(numbers, stamps, values)


def _may_be_cut(cells: Cells) -> bool:
    """In a row with a cell too many: whether a decimal comma could be among these."""
    return any(
        whole.lstrip("-").isdigit() and part[:1].isdigit() and "." not in part
        for whole, part in pairwise(cells)
    )


def _with_clock(date: str, clock: Sequence[str]) -> str:
    if not clock[0]:
        return ""
    # A spreadsheet's date carries a midnight of its own.
    return " ".join([MIDNIGHT.sub("", date) if date.endswith(":00") else date, *clock])


def check_later_headers(layout: Layout, channel: Channel, undated: Sequence[int]) -> None:
    """Exports joined end to end are one series only if their columns are the same."""
    suspects, heading = set(undated[:_MAX_TEXT_ROWS]), layout.heading(channel.column)
    known = {tuple(cells) for _, cells in layout.grid.head[: layout.start]}
    for number, cells in _rows(layout):
        if number > undated[-1]:
            break
        if number not in suspects or tuple(map(str.strip, cells)) in known:
            continue
        first, later = cells[:_MAX_HEADINGS], cell_at(cells, channel.column)
        if (
            (is_tinytag_property(first) or is_header(first))
            and any(holds(cell) < Holds.UNKNOWN for cell in first)
            and (holds(later), unit_in(later)) != (holds(heading), unit_in(heading))
        ):
            raise InputError("logger_second_table", row=number)
