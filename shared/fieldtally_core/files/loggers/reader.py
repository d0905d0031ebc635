"""The steps from a logger's export to its readings."""

from dataclasses import replace

import numpy as np

from ...arrays import Floats
from ...records.problems import InputError, Problem
from ..spelling import folded
from ..timestamps import HOUR
from ..workbook import is_zip
from .body import check_later_headers, read_body, source_column, source_columns, sources_in
from .channels import Channel, by_source, choose, find_channels, listed, temperatures, unit_column
from .chronology import Hints, first_offset, in_order, settle_times
from .daily import with_extremes
from .degrees import Values, implausible
from .grid import gunzipped, sheet_grids, text_grids
from .headings import Holds
from .layout import Layout, find_layout
from .readings import LoggerOptions, Readings
from .selection import main_table, narrowed, of_site
from .stamps import Stamps

_DEFAULTS = LoggerOptions()
_MAX_SHOWN = 60


def read_logger(content: bytes, name: str = "", options: LoggerOptions = _DEFAULTS) -> Readings:
    """One temperature channel of an export. The format is told from the content alone.

    Raises `InputError`, led by the file's `name`, if the file cannot be read or can be read in
    several ways.

    >>> readings = read_logger("Date;Température\\n22/06/2010 12:00;13,1 °C".encode())
    >>> str(readings.times[0]), float(readings.celsius[0])
    ('2010-06-22T12:00:00', 13.1)
    """
    try:
        content = gunzipped(content)
        layout = _sheet_layout(content, options.sheet) if is_zip(content) else _text_layout(content)
        layout = narrowed(layout, options.where)
        if options.site:
            layout = of_site(layout, options.site, strict=not options.channel)
        return _read(layout, options)
    except InputError as error:
        raise error.about(name) from None


def _text_layout(content: bytes) -> Layout:
    fault = InputError("logger_no_readings")
    for grid in text_grids(content):
        try:
            if (layout := find_layout(main_table(grid))) and find_channels(layout):
                return layout
        except InputError as error:
            # Quotation marks may make sense with the next delimiter.
            fault = error
    raise fault


def _sheet_layout(content: bytes, sheet: str | None) -> Layout:
    layouts = list(filter(None, map(find_layout, map(main_table, sheet_grids(content, sheet)))))
    if not layouts:
        raise InputError("logger_no_readings")
    named = [
        layout
        for layout in layouts
        if any(channel.holds < Holds.UNKNOWN for channel in find_channels(layout))
    ]
    first, *others = named or layouts
    if others:
        sheets = ", ".join(layout.grid.sheet for layout in (first, *others))
        raise InputError("logger_several_sheets", sheets=sheets)
    return first


def _channels(layout: Layout) -> list[Channel]:
    channels, column = find_channels(layout), source_column(layout)
    others = [channel for channel in channels if channel.column != column]
    # The temperatures themselves may be headed "Sensor".
    if column is None or not temperatures(others):
        return with_extremes(layout, channels)
    channels = with_extremes(layout, others)
    sources = sources_in(layout, column)
    if len(sources) > 1:
        channels = [
            each for channel in temperatures(channels) for each in by_source(channel, sources)
        ]
    return [replace(channel, number=number) for number, channel in enumerate(channels, 1)]


def _read(layout: Layout, options: LoggerOptions) -> Readings:
    warnings: list[Problem] = []
    channels = _channels(layout)
    channel = choose(channels, options.channel, warnings)
    body = read_body(layout, channel)
    stamps, values = Stamps.of(body.stamps), Values.of(body.values)
    numbers = np.array(body.numbers)
    if len(undated := numbers[~stamps.date.any(axis=0)]):
        check_later_headers(layout, channel, undated.tolist())
    if np.isnan(values.numbers).all():
        usable = listed(temperatures(channels))
        raise InputError("logger_channel_empty", channel=channel.name, channels=usable)

    swings = _swings(layout, channel) if channel.extremes else None
    if swings is not None and channel.is_midpoint:
        values = replace(values, numbers=values.numbers + swings)
    hints = Hints(layout.time_heading(channel.column), layout.preamble)
    seconds = settle_times(stamps, options.date_order, hints, warnings)
    read = ~np.isnan(seconds) & ~np.isnan(values.numbers)
    if len(unread := np.flatnonzero(~read & ~values.blank)):
        at = unread[0]
        text = f"{body.stamps[at]} {body.values[at]}".strip()[:_MAX_SHOWN]
        params = {"count": len(unread), "row": body.numbers[at], "text": text}
        warnings.append(Problem("logger_rows_unread", params=params))
        # Failed readings are the logger's doing, but so many bad dates would be ours.
        if np.count_nonzero(~np.isnan(values.numbers[unread])) > read.sum() / 4:
            raise InputError("logger_dates_unread", **params)
    if not read.any():
        raise InputError("logger_no_readings")

    celsius, unit = values.in_celsius(channel.unit, options.unit, warnings)
    times, celsius = in_order(seconds[read].astype(np.int64), celsius[read], warnings)
    if swings is not None:
        swings = np.nan_to_num(swings[read]) / (1.8 if unit == "F" else 1)
        swings = in_order(seconds[read].astype(np.int64), swings, [])[1]
    offset = first_offset(stamps)
    return Readings(
        times.astype("datetime64[s]"),
        celsius,
        channel.name,
        [each.name for each in temperatures(channels)],
        warnings + implausible(times, celsius),
        unit,
        _zone_text(layout.grid.offset if offset is None else offset) or layout.zone(channel.column),
        _unread(layout, channel, options),
        swings,
        channel.is_midpoint,
    )


def _swings(layout: Layout, channel: Channel) -> Floats:
    """Half of each row's range. NaN where an end is missing or they are the wrong way."""
    low, high = (
        Values.of(read_body(layout, replace(end, source=channel.source)).values).numbers
        for end in channel.extremes or ()
    )
    return np.where(high >= low, (high - low) / 2, np.nan)


def _unread(layout: Layout, channel: Channel, options: LoggerOptions) -> list[str]:
    read = {
        *layout.stamp_of(channel.column),
        *(each.column for each in (channel, *(channel.extremes or ()))),
        unit_column(layout, channel.column),
        *source_columns(layout)[:1],
        source_column(layout),
    }
    chosen_by = set(map(folded, options.where))
    return [
        heading
        for column, heading in enumerate(layout.headings)
        if heading and column not in read and folded(heading) not in chosen_by
    ]


def _zone_text(offset: int | None) -> str | None:
    if offset is None:
        return None
    hours, seconds = divmod(abs(offset), HOUR)
    return f"UTC{'-' if offset < 0 else '+'}{hours:02}:{seconds // 60:02}" if offset else "UTC"
