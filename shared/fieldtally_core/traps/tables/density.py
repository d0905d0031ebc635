"""The files of `analyse density`: captures, the traps' positions, and which were set each night."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from itertools import chain
from typing import NamedTuple

from marshmallow import fields

from ...files.dates import parse_datetime
from ...files.inp.capture_file import MAX_OCCASIONS, CaptureFile
from ...files.spelling import folded
from ...files.tables import Options, Table, read_objects
from ...files.tables.sheets import Sheet
from ...files.text import text_if_any
from ...records.fields import Day, Label, StrictSchema
from ...records.names import name_key
from ...records.problems import InputError, Problem
from ..models.density.survey import Detection, Survey
from ..records.fieldwork import sessions_backwards
from ..records.kinds import MAX_TRAPS, RegisterRowSchema, headed, trap_key
from ..records.positions import Point, positions
from .captures import CaptureRows, read_capture_rows
from .columns import BLOCK, OF_A_PLACE
from .secr import trap_sheet, unnamed_places, usage_sheet
from .selection import Selection

_NUMBERED = re.compile(r"\D*([0-9]{1,3})")
_LONGEST_PAUSE = 3
_SET = {
    **dict.fromkeys(("1", "1.0", "1,0", "yes", "oui", "true", "vrai", "x"), True),
    **dict.fromkeys(("0", "0.0", "0,0", "no", "non", "false", "faux"), False),
}

Usage = dict[str, set[str]]
"""The keys of the traps set, by the label of each night, in order."""


class Source(NamedTuple):
    content: bytes
    name: str


class _UsageSchema(StrictSchema):
    """A row a trap with a column a night, or a row for each trap and date that it was set."""

    trap = Label(required=True, metadata=headed("trap"))
    date = Day()
    nights = fields.Raw(metadata={"other_columns": True})


def read_survey(
    captures: Source, traps: Source, usage: Source | None, selection: Selection, options: Options
) -> tuple[Survey, CaptureFile]:
    """With no `usage`, nor any in `traps`, every trap was set every night. Raises `InputError`."""
    # The options that name columns, rows and sheets are about the captures.
    others = replace(options, columns={}, where={}, sheet=None)
    places = _read_traps(traps, others)
    read = _read_captures(captures, selection, options, places)
    labels = _nights(read.file.histories.occasions)
    own_usage = None if usage else usage_sheet(text_if_any(traps.content, options.encoding))
    if usage:
        set_on = _read_usage(usage.content, usage.name, others, places, labels)
    elif own_usage:
        set_on = _read_usage(own_usage, traps.name, others, places, labels)
    elif len({row[BLOCK.name] for row in read.rows}) > 1:
        raise InputError("density_blocks_need_usage", captures.name)
    else:
        set_on = {label: set(places) for label in labels}
    numbers = {key: number for number, key in enumerate(places)}
    detections, twice = _detections(read, captures.name, set_on, numbers)
    survey = Survey(
        tuple(places.values()),
        tuple(frozenset(map(numbers.__getitem__, keys)) for keys in set_on.values()),
        detections,
    )
    flagged = {**read.file.flagged, "density_two_traps": twice}
    if usage or own_usage or labels[0].isdecimal():
        flagged["captures_night_missing"] = []
    return survey, replace(read.file, flagged=flagged)


def _read_captures(
    source: Source, selection: Selection, options: Options, places: dict[str, Point]
) -> CaptureRows:
    """A capture with an x and a y but no trap, as in secr's XY format, is in the trap there."""
    traps_at = {_to_a_centimetre(*point): key for key, point in places.items()}
    unnamed = unnamed_places(text_if_any(source.content, options.encoding))
    if unnamed and all(_to_a_centimetre(*point) in traps_at for point in unnamed):
        options = replace(options, columns={"x": "4", "y": "5", **options.columns})
    read = read_capture_rows(source.content, selection, source.name, options, [*OF_A_PLACE, BLOCK])
    for row in read.rows:
        if not row["trap"] and None not in (row["x"], row["y"]):
            point = _to_a_centimetre(row["x"], row["y"])
            row.values["trap"] = traps_at.get(point, f"{row['x']:g} {row['y']:g}?")
    return read


def _to_a_centimetre(x: float, y: float) -> Point:
    return round(x, 2), round(y, 2)


def _nights(labels: Sequence[str]) -> list[str]:
    """Numbered nights run from 1, as in secr, whether or not they caught anything."""
    if all(label.isdecimal() and int(label) <= MAX_OCCASIONS for label in labels):
        numbers = [int(label) for label in labels]
        return [str(night) for night in range(min(1, *numbers), max(numbers) + 1)]
    return list(labels)


def _read_traps(source: Source, options: Options) -> dict[str, Point]:
    sheet = trap_sheet(text_if_any(source.content, options.encoding))
    table = read_objects(sheet or source.content, RegisterRowSchema(), source.name, options)
    rows = table.checked()
    places: dict[str, Point] = {}
    try:
        points = positions([row.values for row in rows])
    except InputError as error:
        raise error.about(source.name) from None
    for row, point in zip(rows, points, strict=True):
        if places.setdefault(trap_key(row["trap"]), point) != point:
            table.refuse(row, [Problem("trap_listed_twice", "trap", {"trap": row["trap"]})])
    table.checked()
    if len(places) > MAX_TRAPS:
        raise InputError("too_many", source.name, maximum=MAX_TRAPS)
    return places


def _read_usage(
    content: bytes | Sheet,
    name: str,
    options: Options,
    places: dict[str, Point],
    labels: Sequence[str],
) -> Usage:
    table = read_objects(content, _UsageSchema(), name, options)
    for row in table.rows:
        if trap_key(row["trap"]) not in places:
            table.refuse(row, [Problem("density_trap_unknown", "trap")])
    if "date" not in table.headers:
        return _by_column(table, options, places, labels)
    usage: Usage = {}
    for row in table.rows:
        if "date" not in row.values:
            table.refuse(row, [Problem("required", "date")])
        else:
            usage.setdefault(row["date"], set()).add(trap_key(row["trap"]))
    table.checked()
    # The file may hold other sessions, and this one may begin or end with no capture.
    sessions = sessions_backwards(sorted(usage), _LONGEST_PAUSE)
    own = (each for each in sessions if each[0] <= labels[-1] and each[-1] >= labels[0])
    return {night: usage[night] for night in sorted(chain.from_iterable(own))}


def _by_column(
    table: Table, options: Options, places: dict[str, Point], labels: Sequence[str]
) -> Usage:
    placing = {*RegisterRowSchema().fields}
    headers = [key.partition(":")[2] for key in table.headers if key != "trap"]
    others = [header for header in headers if folded(header) not in placing]
    # Where nights have numbers or dates, a header with no digit is something else.
    headers = [header for header in others if re.search(r"\d", header)] or others
    if options.on_read:
        options.on_read([header for header in others if header not in headers], [])
    nights = dict(zip(headers, _labels_of(headers, labels, table.name, options), strict=True))
    usage: Usage = {label: set() for label in sorted(nights.values(), key=lambda n: (len(n), n))}
    if not labels[0].isdecimal() and not _days(labels):
        usage = {label: set() for label in nights.values()}
    listed: set[str] = set()
    for row in table.rows:
        if (key := trap_key(row["trap"])) in listed:
            table.refuse(row, [Problem("trap_listed_twice", "trap", {"trap": row["trap"]})])
        listed.add(key)
        for header, label in nights.items():
            was_set = _SET.get(name_key(row.values.get("nights", {}).get(header, "")))
            if was_set is None:
                table.refuse(row, [Problem("density_usage_value", header)])
            elif was_set:
                usage[label].add(key)
    table.checked()
    if missing := places.keys() - listed:
        raise InputError("density_usage_lacks_trap", table.name, trap=min(missing))
    return usage


def _days(labels: Sequence[str]) -> list[str]:
    """Every date from the first label to the last, if they are dates."""
    try:
        first, last = (date.fromisoformat(labels[end]).toordinal() for end in (0, -1))
    except ValueError:
        return []
    return [date.fromordinal(day).isoformat() for day in range(first, last + 1)]


def _labels_of(
    headers: Sequence[str], labels: Sequence[str], name: str, options: Options
) -> Sequence[str]:
    """The night that each column of a usage table stands for, as the captures name it."""
    numbered = [_NUMBERED.fullmatch(header) for header in headers]
    found: Sequence[str] = ()
    if labels[0].isdecimal():
        own = [str(int(match[1])) for match in numbered if match]
        found = own if all(numbered) else [str(at) for at, _ in enumerate(headers, 1)]
    elif _days(labels) and all(len(re.findall("[0-9]", header)) > 3 for header in headers):
        try:
            days = [parse_datetime(header, options.date_order) for header in headers]
        except InputError as error:
            raise error.about(name) from None
        found = [day.date().isoformat() for day in days]
    else:
        found = next((each for each in (labels, _days(labels)) if len(each) == len(headers)), ())
    if not found or len(set(found)) != len(headers):
        raise InputError("density_usage_nights", name, columns=len(headers), nights=len(labels))
    return found


def _detections(
    read: CaptureRows, name: str, usage: Usage, traps: dict[str, int]
) -> tuple[tuple[Detection, ...], list[str]]:
    """Also the tags that are in two traps on one night, of which the first row stands."""
    table = Table({}, [], name, list(read.rows))
    nights = {label: number for number, label in enumerate(usage)}
    found: dict[tuple[str, int], Detection] = {}
    twice = set()
    for row, occasion in zip(read.rows, read.occasions, strict=True):
        label, key = read.file.histories.occasions[occasion], trap_key(row["trap"] or "")
        label = str(int(label)) if label not in nights and label.isdecimal() else label
        if key not in traps:
            table.refuse(row, [Problem("density_trap_unknown" if key else "required", "trap")])
        elif key not in usage.get(label, ()):
            table.refuse(row, [Problem("density_trap_not_set", "trap", {"night": label})])
        else:
            detection = Detection(row["tag"], nights[label], traps[key], row["released"] != "no")
            if found.setdefault(detection[:2], detection).trap != detection.trap:
                twice.add(row["tag"])
    table.checked()
    return tuple(sorted(found.values())), sorted(twice)
