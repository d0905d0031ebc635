"""Which records count, given their corrections, withdrawals and reviews.

The answer depends on the set of records and on each one's latest review, never on arrival order.
`client_pwa` holds the same rule to `shared/contract/vectors/ledger.json`.
"""

from collections import defaultdict
from typing import Literal, NamedTuple

from .records import ANSWER, WITHDRAWAL, Record

Action = Literal["approve", "reject", "query", "clear"]
Standing = Literal["counts", "superseded", "outvoted", "rejected", "unapproved", "remark"]


class Shift(NamedTuple):
    """The records that began, and ceased, to count."""

    entered: list[Record]
    left: list[Record]


class Ledger:
    def __init__(self, approved_only: bool = False) -> None:
        self.approved_only = approved_only
        self.records: dict[str, Record] = {}
        self.reviews: dict[str, Action] = {}
        self.counting: dict[str, Record] = {}
        self._corrections: dict[str, list[str]] = defaultdict(list)

    def add(self, record: Record) -> Shift:
        if record.id in self.records:
            return Shift([], [])
        self.records[record.id] = record
        if record.supersedes:
            self._corrections[record.supersedes].append(record.id)
        elif record.id not in self._corrections and self.counts_alone(record):
            # Nearly every record: nothing to weigh it against.
            self.counting[record.id] = record
            return Shift([record], [])
        return self._settle(record.id)

    def review(self, record_id: str, action: Action) -> Shift:
        """Apply a review, which replaces any earlier one of that record."""
        self.reviews[record_id] = action
        return self._settle(record_id)

    def counts_alone(self, record: Record) -> bool:
        """Whether the record counts if nothing supersedes or rivals it."""
        return record.kind not in (WITHDRAWAL, ANSWER) and self._eligible(record.id)

    def family(self, record_id: str) -> dict[str, int]:
        """The versions linked to a record, originals first, with their number of ancestors.

        An original that has not arrived is listed too.
        """
        root = self._root(record_id)
        depths = {root: 0}
        waiting = [root]
        for parent in waiting:
            for child in sorted(self._corrections.get(parent, ())):
                if child != root:
                    depths[child] = depths[parent] + 1
                    waiting.append(child)
        return depths

    def rivals(self, record_id: str) -> list[str]:
        """The family's latest versions, winner first. More than one is a conflict.

        The longest line of corrections wins, then the greatest id: clocks cannot be trusted.
        """
        depths = self.family(record_id)
        replaced: set[str | None] = set()
        latest = []
        for member in reversed(depths):
            eligible = self._eligible(member)
            if eligible and member not in replaced:
                latest.append(member)
            if depths[member] and (eligible or member in replaced):
                replaced.add(self.records[member].supersedes)
        return sorted(latest, key=lambda member: (depths[member], member), reverse=True)

    def standing(self, record_id: str) -> Standing:
        """`remark` is a withdrawal or an answer in force: it holds no observation to count."""
        if record_id in self.counting:
            return "counts"
        if self.reviews.get(record_id) == "reject":
            return "rejected"
        if not self._eligible(record_id):
            return "unapproved"
        rivals = self.rivals(record_id)
        if record_id not in rivals:
            return "superseded"
        return "remark" if record_id == rivals[0] else "outvoted"

    def _eligible(self, record_id: str) -> bool:
        if record_id not in self.records:
            return False
        review = self.reviews.get(record_id)
        if self.approved_only and self.records[record_id].kind != ANSWER:
            return review == "approve"
        return review != "reject"

    def _root(self, record_id: str) -> str:
        """The first original. Records that supersede each other in a ring start at its least id."""
        line = {record_id: 0}
        while (record := self.records.get(record_id)) and record.supersedes:
            record_id = record.supersedes
            if record_id in line:
                return min(list(line)[line[record_id] :])
            line[record_id] = len(line)
        return record_id

    def _settle(self, record_id: str) -> Shift:
        winners = [
            self.records[winner]
            for winner in self.rivals(record_id)[:1]
            if self.counts_alone(self.records[winner])
        ]
        before = [self.counting.pop(m) for m in self.family(record_id) if m in self.counting]
        self.counting.update((winner.id, winner) for winner in winners)
        return Shift(
            entered=[record for record in winners if record not in before],
            left=[record for record in before if record not in winners],
        )
