"""The one queue of what awaits a coordinator, led by what would change the decision."""

import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import zip_longest
from typing import Literal, get_args

from fieldtally_core.records.ledger import DESK
from fieldtally_core.records.record import ANSWER, Record

from ..state import StudyState
from .flags import AFTER_REVIEW
from .items import Flags, Item, item_of
from .what_if import Outcome, outcomes, outcomes_if_kept

Cause = Literal["edited", "conflict", "refused", "answered", "flagged", "unapproved", "queried"]
CAUSES: tuple[Cause, ...] = get_args(Cause)
"""In order of urgency. A record that is `queried` only awaits its team's answer."""

WEIGHING_SECONDS = 1.5
"""Of processor time, after which the rest of a very long queue is listed unweighed."""


@dataclass(frozen=True)
class Case:
    cause: Cause
    item: Item
    rivals: tuple[Item, ...] = ()
    """The versions that `item` outvotes, or that wait to replace it; once weighed, by weight."""
    question: str = ""
    answer: Record | None = None
    """An answer to the question, or the correction that followed it."""
    earlier: Item | None = None
    """For an edit after a review, the version that was ruled on."""
    outcomes: tuple[Outcome, ...] | None = None
    """None until weighed."""

    @property
    def weight(self) -> int:
        """That of its weightiest outcome; -1 if it has none."""
        return self.outcomes[0].weight if self.outcomes else -1

    @property
    def decisive(self) -> bool:
        return self.weight > 0


def open_cases(state: StudyState, flags: Flags) -> list[Case]:
    """By cause, then oldest first."""
    cases: dict[str, Case] = {}
    for finder in (_conflicts, _refusals, _queries, _edited, _flagged, _unapproved):
        for case in finder(state, flags):
            for item in (case.item, *case.rivals):
                cases.setdefault(item.subject, case)
    own = [case for subject, case in cases.items() if subject == case.item.subject]
    return sorted(
        _gathered(state, flags, own),
        key=lambda case: (CAUSES.index(case.cause), case.item.stamp.position),
    )


def _gathered(state: StudyState, flags: Flags, cases: list[Case]) -> Iterator[Case]:
    """Several edits that wait to replace one version are one choice, and so one case."""
    waiting: dict[str, list[Case]] = defaultdict(list)
    for case in cases:
        waits = case.cause in ("edited", "unapproved") and case.item.state == "unapproved"
        if waits and (latest := state.ledger.rivals(case.item.subject)):
            waiting[latest[0]].append(case)
        else:
            yield case
    for in_use, edits in waiting.items():
        if len(edits) == 1:
            yield edits[0]
        else:
            rivals = tuple(one.item for one in edits)
            yield Case(edits[0].cause, item_of(state, in_use, flags), rivals)


def weighed(state: StudyState, cases: list[Case], seconds: float = WEIGHING_SECONDS) -> list[Case]:
    """The same cases with their outcomes, weightiest first."""
    deadline = time.thread_time() + seconds
    return sorted((_weighed(state, case, deadline) for case in cases), key=lambda one: -one.weight)


def _weighed(state: StudyState, case: Case, deadline: float) -> Case:
    found: list[Outcome] = []
    weights: dict[str, int] = {}
    for item in _to_weigh(case.rivals) or [case.item]:
        if time.thread_time() >= deadline:
            # Some of the rivals can show that a case matters, but never that it does not.
            if not any(one.weight for one in found):
                return case
            break
        own = outcomes_if_kept(state, item.subject) if case.rivals else outcomes(state, item)
        weights[item.subject] = own[0].weight if own else -1
        found += [one for one in own if one not in found]
    return replace(
        case,
        rivals=tuple(sorted(case.rivals, key=lambda one: -weights.get(one.subject, -2))),
        outcomes=tuple(sorted(found, key=lambda one: -one.weight)),
    )


def _to_weigh(rivals: Sequence[Item]) -> list[Item]:
    """One for each set of values; then those that differ only by their time, which seldom tells."""
    by_values: dict[str, dict[str, Item]] = defaultdict(dict)
    for item in rivals:
        values = repr([item.record[part] for part in ("kind", "observed_on", "data")])
        by_values[values].setdefault(item.record["recorded_at"], item)
    rounds = zip_longest(*(alike.values() for alike in by_values.values()))
    return [item for items in rounds for item in items if item]


def _conflicts(state: StudyState, flags: Flags) -> Iterator[Case]:
    for subject, problems in flags.items():
        if any(problem.code == "conflicting_corrections" for problem in problems):
            latest = state.ledger.rivals(subject)
            if subject == latest[0]:
                rivals = tuple(item_of(state, other, flags) for other in latest[1:])
                yield Case("conflict", item_of(state, subject, flags), rivals)


def _refusals(state: StudyState, flags: Flags) -> Iterator[Case]:
    return (Case("refused", item_of(state, refused.key, flags)) for refused in state.held())


def _queries(state: StudyState, flags: Flags) -> Iterator[Case]:
    ledger = state.ledger
    queried = [one for one, action in ledger.reviews.items() if action == "query"]
    if not queried:
        return
    answers = {one.data["record"]: one for one in ledger.records.values() if one.kind == ANSWER}
    for subject in filter(ledger.records.__contains__, queried):
        query = state.reviews[subject][-1]
        later = [
            ledger.records[member]
            for member in ledger.family(subject)
            if member != subject and subject in ledger.lineage(member)
        ]
        replies = [*later, answers[subject]] if subject in answers else later
        replies = [one for one in replies if state.arrivals[one.id] > query.stamp]
        # Reviewing the correction that a query brought closes the query.
        if any(
            ledger.reviews.get(one.id) in ("approve", "query") for one in later if one in replies
        ):
            continue
        replies = [one for one in replies if ledger.reviews.get(one.id) != "reject"]
        corrections = [one for one in replies if one.kind != ANSWER]
        yield Case(
            "answered" if replies else "queried",
            item_of(state, corrections[-1].id if corrections else subject, flags),
            question=query.reason,
            answer=replies[-1] if replies else None,
        )


def _edited(state: StudyState, flags: Flags) -> Iterator[Case]:
    @cache
    def earlier(original: str) -> Item | None:
        ruled = _last_ruled(state, original)
        return item_of(state, ruled, flags) if ruled else None

    for subject, problems in flags.items():
        if any(problem.code in AFTER_REVIEW for problem in problems):
            original = next(iter(state.ledger.family(subject)))
            yield Case("edited", item_of(state, subject, flags), earlier=earlier(original))


def _last_ruled(state: StudyState, original: str) -> str | None:
    ledger = state.ledger
    ruled = [
        one
        for one in ledger.family(original)
        if one in ledger.records
        and (ledger.reviews.get(one) in ("approve", "reject") or ledger.origins.get(one) == DESK)
    ]
    return max(ruled, key=lambda one: (one in ledger.counting, state.arrivals[one]), default=None)


def _flagged(state: StudyState, flags: Flags) -> Iterator[Case]:
    for subject, problems in flags.items():
        blocks = any(problem.code in state.protocol.blocking_flags for problem in problems)
        if blocks or state.ledger.reviews.get(subject) not in ("approve", "reject"):
            item = item_of(state, subject, flags)
            if item.state in ("counts", "remark"):
                yield Case("flagged", item)


def _unapproved(state: StudyState, flags: Flags) -> Iterator[Case]:
    """Only a record's latest version: approving it settles those before."""
    ledger = state.ledger
    if not ledger.approved_only:
        return
    standing = [one for one in ledger.records.values() if ledger.reviews.get(one.id) != "reject"]
    replaced = {one.supersedes for one in standing}
    for record in standing:
        if record.id not in replaced and ledger.reviews.get(record.id) != "approve":
            item = item_of(state, record.id, flags)
            if item.state == "unapproved":
                yield Case("flagged" if item.problems else "unapproved", item)
