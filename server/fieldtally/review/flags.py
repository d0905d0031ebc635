"""Warnings about records: the protocol's own, and those that any record can earn."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date

from fieldtally_core.records.flags import Flag
from fieldtally_core.records.problems import Problem
from fieldtally_core.records.record import Record

from ..state import StudyState

_EARLIEST_CLOCK = "2015"
"""A tablet whose battery ran flat wakes up in 1970, 2000 or the year it was made."""


def flags_by_record(state: StudyState) -> dict[str, list[Problem]]:
    flags: dict[str, list[Problem]] = defaultdict(list)
    for record_id, problem in (*state.tally.flags(), *_common_flags(state)):
        flags[record_id].append(problem)
    return dict(flags)


def _common_flags(state: StudyState) -> Iterator[Flag]:
    ledger, refused_ids = state.ledger, {refused.id for refused in state.refused.values()}
    for record in ledger.records.values():
        if record.id in ledger.counting or ledger.approved_only:
            yield from ((record.id, problem) for problem in _time_problems(state, record))
        if not record.supersedes:
            continue
        rivals = ledger.rivals(record.id)
        if record.id in rivals and len(rivals) > 1:
            yield record.id, Problem("conflicting_corrections")
        arrived = record.supersedes in ledger.records or record.supersedes in refused_ids
        if record.id in rivals and not arrived:
            yield record.id, Problem("original_missing", "supersedes")


def _time_problems(state: StudyState, record: Record) -> Iterator[Problem]:
    received = state.arrivals[record.id].at
    if record.recorded_at < _EARLIEST_CLOCK or _is_ahead(record.recorded_at, received):
        yield Problem("wrong_clock", "recorded_at", {"day": record.recorded_at[:10]})
    if _is_ahead(record.observed_on, received):
        yield Problem("observed_in_future", "observed_on")


def _is_ahead(moment: str, received: str) -> bool:
    """By more than time zones can explain."""
    day, today = moment[:10], received[:10]
    return day > today and (date.fromisoformat(day) - date.fromisoformat(today)).days > 1
