"""Warnings about a record's date, and about the clock that it was written by."""

from collections.abc import Iterator

from fieldtally_core.records.dating import date_doubt
from fieldtally_core.records.days import days_between
from fieldtally_core.records.past import has_time_of_import
from fieldtally_core.records.problems import Problem
from fieldtally_core.records.record import COMMON_KINDS, Record

from ..state import StudyState

_EARLIEST_CLOCK = "2015"
"""A tablet whose battery ran flat wakes up in 1970, 2000 or the year it was made."""


def time_problems(state: StudyState, record: Record) -> Iterator[Problem]:
    received = state.arrivals[record.id].at[:10]
    if _has_wrong_clock(record, received):
        days = {"day": record.recorded_at[:10], "received": received}
        yield Problem("wrong_clock", "recorded_at", days)
    if _is_ahead(record.observed_on, received):
        yield Problem("observed_in_future", "observed_on")
    # A ruling or a remark is rightly made long after the fieldwork.
    elif record.kind not in COMMON_KINDS and not state.protocol.kinds[record.kind].ruling:
        entered = _days_entered(state, record)
        if doubt := date_doubt(record.observed_on, entered, state.study.settings):
            yield doubt


def _days_entered(state: StudyState, record: Record) -> list[str]:
    """Of the record and its first version; none where that was imported, perhaps years later."""
    versions = [record]
    if record.supersedes:
        first = next(iter(state.ledger.family(record.id)))
        versions.insert(0, state.ledger.records.get(first, record))
    days = []
    for version in versions:
        if version.observed_on == record.observed_on and has_time_of_import(version):
            return []
        received = state.arrivals[version.id].at[:10]
        days.append(received if _has_wrong_clock(version, received) else version.recorded_at[:10])
    return days


def _has_wrong_clock(record: Record, received: str) -> bool:
    return record.recorded_at < _EARLIEST_CLOCK or _is_ahead(record.recorded_at[:10], received)


def _is_ahead(day: str, received: str) -> bool:
    """By more than time zones can explain."""
    return day > received and days_between(received, day) > 1
