"""Warnings about records: the protocol's own, and those that any record can earn."""

from collections import defaultdict
from collections.abc import Iterator

from fieldtally_core.records.flags import Flag
from fieldtally_core.records.ledger import DESK
from fieldtally_core.records.problems import Problem

from ..state import StudyState
from .dates import time_problems
from .extra_flags import extra_flags

AFTER_REVIEW = ("edit_awaits_approval", "edit_counts_unapproved")


def flags_by_record(state: StudyState) -> dict[str, list[Problem]]:
    flags: dict[str, list[Problem]] = defaultdict(list)
    for record_id, problem in (
        *state.tally.flags(),
        *_common_flags(state),
        *extra_flags(state),
        *_after_review(state),
    ):
        flags[record_id].append(problem)
    return dict(flags)


def _common_flags(state: StudyState) -> Iterator[Flag]:
    ledger, refused_ids = state.ledger, {refused.id for refused in state.refused.values()}
    for record in ledger.records.values():
        if record.id in ledger.counting or ledger.approved_only:
            yield from ((record.id, problem) for problem in time_problems(state, record))
        if record.id in state.vouched:
            yield record.id, Problem("vouched_for", "", {"team": state.arrivals[record.id].author})
        if not record.supersedes:
            continue
        rivals = ledger.rivals(record.id)
        if record.id in rivals and len(rivals) > 1:
            yield record.id, Problem("conflicting_corrections")
        arrived = record.supersedes in ledger.records or record.supersedes in refused_ids
        if record.id in rivals and not arrived:
            yield record.id, Problem("original_missing", "supersedes")


def _after_review(state: StudyState) -> Iterator[Flag]:
    """Tablets' edits of what a coordinator had ruled on. Of a line of them, only the last."""
    ledger = state.ledger
    if ledger.approved_only:
        return
    replaced = {ledger.records[one].supersedes for one in ledger.contested}
    for edit, origin in ledger.origins.items():
        if origin == DESK or ledger.reviews.get(edit) in ("approve", "reject"):
            continue
        if edit in ledger.rivals(edit)[:1]:
            if edit in ledger.contested or _follows_rejection(state, edit):
                yield edit, Problem("edit_counts_unapproved")
        elif edit not in replaced and ledger.standing(edit) == "unapproved":
            yield edit, Problem("edit_awaits_approval")


def _follows_rejection(state: StudyState, edit: str) -> bool:
    return any(
        state.ledger.reviews.get(one) == "reject"
        and state.reviews[one][-1].stamp < state.arrivals[edit]
        for one in state.ledger.family(edit)
    )
