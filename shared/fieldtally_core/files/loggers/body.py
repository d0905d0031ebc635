"""The few columns that are needed, from all the rows under the header."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice

from ...problems import InputError
from .channels import Channel, unit_column
from .commas import UNCLEAR, SplitDecimals
from .grid import Row
from .headings import holds, names_source, names_time, unit_in
from .layout import Layout, cell_at

_MAX_SOURCES = 500
_MAX_TEXT_ROWS = 2_000
_MIDNIGHT = re.compile(r"[ T]0?0:00(?::00)?$")


@dataclass
class Body:
    numbers: list[int] = field(default_factory=list)
    stamps: list[str] = field(default_factory=list)
    values: list[str] = field(default_factory=list)


def _rows(layout: Layout) -> Iterator[Row]:
    return islice(layout.grid.rows(), layout.start, None)


def source_column(layout: Layout) -> int | None:
    """The column that could tell apart several loggers, one under the other."""
    for column, heading in enumerate(layout.headings):
        # Lascar gives its serial number on the first row only, and an "ID" may number the rows.
        cells = layout.column(column) if names_source(heading) else []
        if len(cells) == len(layout.sample) > len(set(cells)):
            return column
    return None


def sources_in(layout: Layout, column: int) -> list[str]:
    sources: dict[str, None] = {}
    for _, cells in _rows(layout):
        sources[cell_at(cells, column).strip()] = None
        if len(sources) > _MAX_SOURCES:
            raise InputError("logger_too_many_sources", maximum=_MAX_SOURCES)
    return [source for source in sources if source not in ("", layout.heading(column))]


def read_body(layout: Layout, channel: Channel) -> Body:
    stamp, column = layout.stamp_of(channel.column), channel.column
    units_at = unit_column(layout, column)
    split = SplitDecimals.of(layout)
    if split and (column < split.first or not any(split.overflows(c) for _, c in _rows(layout))):
        split = None
    rows = _rows(layout)
    if channel.source is not None and (at := source_column(layout)) is not None:
        rows = (row for row in rows if cell_at(row[1], at).strip() == channel.source)
    width = max(*stamp, column, units_at or 0) + 1
    body, date_at, clock_at = Body(), stamp[0], stamp[1:]
    for number, cells in rows:
        value = split.value(cells, column) if split else None
        if len(cells) < width:
            cells = cells + [""] * (width - len(cells))
        if value is None:
            value = cells[column]
        if units_at is not None and value and not (split and units_at > column):
            value = f"{value} {cells[units_at]}"
        when = cells[date_at].strip()
        if clock_at:
            when = _with_clock(when, [cells[at].strip() for at in clock_at])
        body.numbers.append(number)
        body.stamps.append(when)
        body.values.append(value)
    if split:
        unclear = [n for n, v in zip(body.numbers, body.values, strict=True) if UNCLEAR in v]
        if len(unclear) > len(body.numbers) / 20:
            raise InputError("logger_commas_unclear", row=unclear[0])
    return body


def _with_clock(date: str, clock: Sequence[str]) -> str:
    if not clock[0]:
        return ""
    # A spreadsheet's date carries a midnight of its own.
    if date.endswith("00") and not clock[0][:1].isalpha():
        date = _MIDNIGHT.sub("", date)
    return " ".join([date, *clock])


def check_later_headers(layout: Layout, channel: Channel, numbers: Sequence[int]) -> None:
    """Exports joined end to end are one series only if their columns are the same.

    `numbers` are those of the rows with no date.
    """
    suspects, heading = set(numbers[:_MAX_TEXT_ROWS]), layout.heading(channel.column)
    known = {tuple(cells) for _, cells in layout.grid.head[: layout.start]}
    for number, cells in _rows(layout):
        if number > numbers[-1]:
            break
        if number not in suspects or tuple(map(str.strip, cells)) in known:
            continue
        later = cell_at(cells, channel.column)
        is_header = cells[0] == "Property" or any(
            names_time(cell_at(cells, at)) for at in layout.stamps[0]
        )
        names_something = any(holds(cell) < holds("") for cell in cells[1:20])
        differs = (holds(later), unit_in(later)) != (holds(heading), unit_in(heading))
        if is_header and names_something and differs:
            raise InputError("logger_second_table", row=number)
