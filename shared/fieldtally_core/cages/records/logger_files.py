"""Logger files as records carry them, and what they add up to for each site."""

import base64
import binascii
import hashlib
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple, Self

from ...files.limits import MAX_CELL_LENGTH, MEGABYTE
from ...files.loggers import LoggerOptions, Readings, read_logger
from ...files.loggers.degrees import PLAUSIBLE_C
from ...files.loggers.grid import gunzipped
from ...files.loggers.readings import moment_text
from ...files.where import parse_where
from ...records.problems import InputError, Json, Problem
from .temperatures import Temperatures

MAX_CHARACTERS = MAX_CELL_LENGTH
"""So that an exported record imports again. It holds 1.5 MB: years of readings, gzipped."""
MAX_BYTES = 16 * MEGABYTE
"""Once gunzipped."""

_OPTIONS = ("site", "channel", "date_order", "temperature_unit")
_MAX_REMEMBERED = 10_000
_warnings: dict[bytes, Sequence[Problem]] = {}


def _read_carried(file: Json) -> Readings:
    """From a record's data. Raises `InputError` about its `content`."""
    options = LoggerOptions(
        channel=file.get("channel"),
        date_order=file.get("date_order"),
        unit=file.get("temperature_unit"),
        site=file.get("site"),
        where=parse_where([file["where"]] if file.get("where") else []),
    )
    try:
        return read_logger(unpacked(file["content"]), file["file_name"], options)
    except InputError as error:
        raise error.about("content") from None


def warnings_about(file: Json) -> Sequence[Problem]:
    """Remembered, so that a file read on its way in is not read again for each list of flags."""
    words = [file["content"], *(file.get(name) or "" for name in _OPTIONS)]
    key = hashlib.sha256("\0".join(words).encode()).digest()
    warnings = _warnings.get(key)
    if warnings is None:
        if len(_warnings) >= _MAX_REMEMBERED:
            _warnings.clear()
        warnings = _warnings[key] = _read_carried(file).warnings
    return warnings


def unpacked(text: str) -> bytes:
    try:
        content = base64.b64decode("".join(text.split()).encode(), validate=True)
        content = gunzipped(content, MAX_BYTES)
    except (binascii.Error, InputError):
        raise InputError("logger_damaged") from None
    if len(content) > MAX_BYTES:
        raise InputError("logger_too_large")
    return content


class LoggerFile(NamedTuple):
    site: str
    name: str
    read: Readings | InputError

    def to_json(self) -> Json:
        file, read = {"site": self.site, "name": self.name}, self.read
        if isinstance(read, InputError):
            unknown = dict.fromkeys(("channel", "readings", "first", "last"))
            return {**file, **unknown, "problems": [problem.to_json() for problem in read.problems]}
        first, last = map(moment_text, read.times[[0, -1]].astype(int))
        return {
            **file,
            "channel": read.channel,
            "daily": read.daily,
            "readings": len(read.times),
            "first": first,
            "last": last,
            "problems": [problem.to_json() for problem in read.warnings],
        }

    @classmethod
    def carried_by(cls, file: Json) -> Self:
        try:
            return cls(file["site"], file["file_name"], _read_carried(file))
        except InputError as error:
            # It was accepted by an earlier version of the reader.
            return cls(file["site"], file["file_name"], error)


def temperatures_by_site(files: Iterable[LoggerFile]) -> dict[str, Temperatures]:
    """An implausible reading counts as missing: one failed probe would swamp the degree-days."""
    low, high = PLAUSIBLE_C
    by_site = defaultdict(list)
    for site, _, read in files:
        if isinstance(read, Readings):
            times, celsius = read.through_the_day()
            sound = (celsius >= low) & (celsius <= high)
            if sound.any():
                by_site[site].append((times[sound], celsius[sound]))
    return {site: Temperatures.merged(of_site) for site, of_site in by_site.items()}
