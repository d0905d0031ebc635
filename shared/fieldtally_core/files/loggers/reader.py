"""The steps from a logger's export to its readings."""

from dataclasses import replace

import numpy as np

from ...records.problems import InputError, Problem
from ..workbook import is_zip
from .body import check_later_headers, read_body, source_column, sources_in
from .channels import Channel, by_source, choose, find_channels, listed, temperatures
from .chronology import Hints, first_offset, in_order, settle_times
from .degrees import Values, implausible
from .grid import sheet_grids, text_grids
from .headings import Holds
from .layout import Layout, find_layout
from .readings import HOUR, LoggerOptions, Readings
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
        layout = _sheet_layout(content, options.sheet) if is_zip(content) else _text_layout(content)
        return _read(layout, options)
    except InputError as error:
        raise InputError.of([replace(each, field=name) for each in error.problems]) from None


def _text_layout(content: bytes) -> Layout:
    fault = InputError("logger_no_readings")
    for grid in text_grids(content):
        try:
            if (layout := find_layout(grid)) and find_channels(layout):
                return layout
        except InputError as error:
            # Quotation marks may make sense with the next delimiter.
            fault = error
    raise fault


def _sheet_layout(content: bytes, sheet: str | None) -> Layout:
    layouts = list(filter(None, map(find_layout, sheet_grids(content, sheet))))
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
        return channels
    channels = others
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
    return Readings(
        times.astype("datetime64[s]"),
        celsius,
        channel.name,
        [each.name for each in temperatures(channels)],
        warnings + implausible(times, celsius),
        unit,
        _zone_text(first_offset(stamps)) or layout.zone(channel.column),
    )


def _zone_text(offset: int | None) -> str | None:
    if offset is None:
        return None
    hours, seconds = divmod(abs(offset), HOUR)
    return f"UTC{'-' if offset < 0 else '+'}{hours:02}:{seconds // 60:02}" if offset else "UTC"
