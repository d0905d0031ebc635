"""A file's channels, and the choice of one."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from statistics import mode

import numpy as np

from ...records.problems import InputError, Problem
from ..cells import cell_at
from ..spelling import folded
from .commas import SplitDecimals
from .degrees import Values, split_value
from .headings import (
    Holds,
    holds,
    label_in,
    names_time,
    names_unit,
    unit_in,
    unit_of_value,
    without_serial,
    words,
)
from .layout import Layout
from .readings import Unit

_MAX_LISTED = 20
_MAX_NAME = 80
_STATED_UNIT = re.compile(r"\b(?:unit[eé]?s?|scale)\b\W*?[:= ] *(.{1,20})", re.IGNORECASE)
_UNNAMED = ("", "value", "valeur", "reading", "mesure")


@dataclass(frozen=True)
class Channel:
    number: int
    """From 1, over all that was measured, as the makers' programs count."""
    name: str
    heading: str
    column: int
    holds: Holds
    unit: Unit | None = None
    has_values: bool = True
    """In the first rows."""
    source: str | None = None
    """Where loggers share the column: what marks this one's rows."""
    extremes: "tuple[Channel, Channel] | None" = None
    """Each day's least and greatest temperature."""

    @property
    def is_midpoint(self) -> bool:
        """Of its extremes, with no column of its own."""
        return bool(self.extremes and self.extremes[0].column == self.column)


def unit_column(layout: Layout, column: int) -> int | None:
    """The column beside it that gives each row's unit, as in an iButton file."""
    beside = [at for at in (column + 1, column - 1) if at >= 0]
    for at in beside:
        if names_unit(layout.heading(at)):
            return at
    for at in beside:
        cells = layout.column(at)
        if not layout.heading(at) and cells and re.fullmatch(r"°?[CF]|%(RH)?", cells[0]):
            return at
    return None


def find_channels(layout: Layout) -> list[Channel]:
    timing = {column for stamp in layout.stamps for column in stamp}
    preamble_unit = _preamble_unit(layout)
    split = SplitDecimals.of(layout)
    if split and not any(map(split.overflows, layout.sample)):
        split = None
    found: list[Channel] = []
    for column in range(len(layout.headings) or max(map(len, layout.sample))):
        heading, cells = layout.heading(column), layout.column(column)
        if column in timing or names_unit(heading) or _is_counter(layout, column):
            continue
        if split and split.first <= column < split.first + split.count:
            cells = [split.value(row, column) for row in layout.sample]
        values = list(filter(None, map(split_value, cells)))
        units_at = unit_column(layout, column)
        units = [unit for _, unit in values] if units_at is None else layout.column(units_at)
        unit = mode(units or [""])
        held = holds(heading, unit)
        if held == Holds.EVENT or (held == Holds.UNKNOWN and (not values or names_time(heading))):
            continue
        number = len(found) + 1
        owner = cell_at(layout.owners, column) or label_in(heading)
        name = " ".join(f"{without_serial(heading)} {owner}".split())[:_MAX_NAME]
        stated = unit_in(heading) or preamble_unit
        has_values = not np.isnan(Values.of(cells).numbers).all()
        found.append(Channel(number, name, heading, column, held, stated, has_values))
    return _named_apart(found)


def by_source(channel: Channel, sources: Sequence[str]) -> list[Channel]:
    """One channel for each of the loggers, or quantities, whose rows share a column."""

    def held(source: str) -> Holds:
        named = holds(source)
        return named if channel.holds == Holds.UNKNOWN and named != Holds.EVENT else channel.holds

    return [
        replace(
            channel, name=f"{channel.name} {source}"[:_MAX_NAME], source=source, holds=held(source)
        )
        for source in sources
    ]


def _named_apart(channels: list[Channel]) -> list[Channel]:
    times = Counter(folded(channel.name) for channel in channels)
    return [
        channel
        if channel.name and times[folded(channel.name)] == 1
        else replace(channel, name=f"{channel.name} #{channel.number}".strip())
        for channel in channels
    ]


def _is_counter(layout: Layout, column: int) -> bool:
    """Lascar heads its row numbers with the logger's name, which may well be "Temp 1"."""
    cells = layout.column(column)
    if column > min(layout.stamps[0]) or not all(re.fullmatch("[0-9]{1,9}", c) for c in cells):
        return False
    if holds(layout.heading(column)) >= Holds.UNKNOWN:
        return True
    steps = {int(after) - int(before) for before, after in pairwise(cells)}
    return not unit_in(layout.heading(column)) and steps in ({1}, {-1}, set())


def _preamble_unit(layout: Layout) -> Unit | None:
    stated = (_STATED_UNIT.search(line) for line in layout.preamble)
    return next(filter(None, (unit_of_value(found[1].strip()) for found in stated if found)), None)


def temperatures(channels: Sequence[Channel]) -> list[Channel]:
    """Those known to hold temperatures, or else those that might."""
    known = [channel for channel in channels if channel.holds < Holds.UNKNOWN]
    return known or [channel for channel in channels if channel.holds == Holds.UNKNOWN]


def choose(
    channels: Sequence[Channel], wanted: str | int | None, warnings: list[Problem]
) -> Channel:
    """Raises `InputError`."""
    if wanted is not None and str(wanted).strip():
        return _asked_for(channels, str(wanted).strip())
    usable = temperatures(channels)
    if not usable:
        raise InputError("logger_no_temperature", channels=listed(channels))
    first = min(usable, key=lambda channel: channel.holds)
    filled = [channel for channel in usable if channel.has_values] or [first]
    best = min(filled, key=lambda channel: channel.holds)
    rivals = [each for each in filled if each is not best and each.holds != Holds.EXTREME]
    if best.holds >= Holds.EXTREME and len(filled) > 1:
        raise InputError("logger_channel_unclear", channels=listed(usable))
    if rivals or best is not first:
        params = {"channel": best.name, "channels": listed(usable)}
        warnings.append(Problem("logger_several_channels", params=params))
    elif best.holds >= Holds.EXTREME and words(best.heading) not in _UNNAMED:
        warnings.append(Problem("logger_channel_assumed", params={"channel": best.name}))
    return best


def _asked_for(channels: Sequence[Channel], wanted: str) -> Channel:
    usable = [channel for channel in channels if channel.holds <= Holds.UNKNOWN]
    plain = [channel for channel in usable if not channel.is_midpoint]
    is_number = wanted.isdigit() and len(wanted) <= 2
    for matches in (
        [channel for channel in channels if channel.name == wanted and not is_number],
        [channel for channel in channels if str(channel.number) == wanted],
        [c for c in channels if folded(wanted) in (folded(c.name), folded(c.source or c.name))],
        [c for c in plain if not is_number and f" {words(wanted)} " in f" {words(c.name)} "],
        [c for c in plain if not is_number and folded(wanted) in folded(c.name + c.heading)],
    ):
        if len(matches) > 1:
            raise InputError("logger_channel_unclear", channels=listed(matches))
        if matches and matches[0] in usable:
            return matches[0]
        if matches:
            break
    raise InputError(
        "logger_no_such_channel", name=wanted[:_MAX_NAME], channels=listed(temperatures(channels))
    )


def listed(channels: Sequence[Channel]) -> str:
    names = [f"{channel.number} = {channel.name}" for channel in channels[:_MAX_LISTED]]
    return "; ".join([*names, "…"] if len(channels) > _MAX_LISTED else names) or "—"
