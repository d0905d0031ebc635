"""Which records count, given their corrections, withdrawals and reviews.

The answer depends on the set of records, where each was made and its latest review, never on
arrival order. A coordinator's word outlasts a tablet's: an edit that goes against it is contested,
and stays `unapproved` until a coordinator approves it.
`client_pwa` holds the same rule to `shared/contract/vectors/ledger.json`.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, Self

from .record import ANSWER, WITHDRAWAL, Record

Action = Literal["approve", "reject", "query", "clear"]
Standing = Literal["counts", "superseded", "outvoted", "rejected", "unapproved", "remark"]

TABLET, DESK, EARLIER = "tablet", "desk", ""
"""Where a record was made. `EARLIER` is on a tablet under release 1, which counted every edit."""


class Shift(NamedTuple):
    """The records that began, and ceased, to count."""

    entered: list[Record]
    left: list[Record]


def _frozen(value: Any) -> Hashable:
    """Equal where the values are."""
    if isinstance(value, dict):
        return frozenset((name, _frozen(one)) for name, one in value.items())
    return tuple(map(_frozen, value)) if isinstance(value, list) else value


def _content(record: Record) -> Hashable:
    return record.kind, _frozen(record.data)


class _Word(NamedTuple):
    """What coordinators have said of one record's versions."""

    upheld: set[str]
    """The approved versions, and the desk corrections that stand. With one, the rest is unused."""
    after_rejected: set[str]
    rejected_contents: set[Hashable]
    unopposed: dict[Hashable, list[str]]
    """By content."""

    def opposes(self, edit: Record) -> bool:
        """Ask of an original before its corrections."""
        if self.upheld:
            return True
        if edit.supersedes in self.after_rejected:
            self.after_rejected.add(edit.id)
            return True
        if (content := _content(edit)) in self.rejected_contents:
            return True
        self.unopposed.setdefault(content, []).append(edit.id)
        return False

    def reject(self, last: Record) -> list[str]:
        """Of a version that has no correction. Returns the edits that this newly opposes."""
        self.after_rejected.add(last.id)
        self.rejected_contents.add(content := _content(last))
        return self.unopposed.pop(content, [])


@dataclass(slots=True)
class _Family:
    """Linked versions, kept up to date so that one more costs the same however many there are."""

    root: str
    """The first original. Records that supersede each other in a ring start at its least id."""
    levels: dict[str, int]
    """A correction is one above its original. The root's own level means nothing."""
    kinds: set[str] = field(default_factory=set)
    winner: str | None = None
    ruled: bool = False
    """Whether a version has been reviewed, or corrected at the desk."""
    word: _Word | None = None
    depths: dict[str, int] | None = None
    rivals: list[str] | None = None
    """These two are worked out when asked for, and forgotten at each change."""

    def elect(self, *candidates: str | None) -> None:
        """The longest line of corrections wins, then the greatest id: clocks cannot be trusted."""
        self.winner = max(
            filter(None, candidates), key=lambda member: (self.levels[member], member), default=None
        )


class Ledger:
    def __init__(self, approved_only: bool = False) -> None:
        self.approved_only = approved_only
        self.records: dict[str, Record] = {}
        self.reviews: dict[str, Action] = {}
        self.counting: dict[str, Record] = {}
        self.origins: dict[str, str] = {}
        """Of the records that supersede another."""
        self.contested: set[str] = set()
        """Tablets' edits that go against a coordinator's word. Only `EARLIER` ones can count."""
        self._corrections: dict[str, list[str]] = defaultdict(list)
        self._families: dict[str, _Family] = {}
        """Of each record that supersedes another, or is superseded."""

    @classmethod
    def of(
        cls,
        approved_only: bool,
        records: Iterable[Record],
        origins: Mapping[str, str],
        reviews: Mapping[str, Action],
    ) -> Self:
        """As if each had been added or applied in turn, but weighing each family once."""
        ledger = cls(approved_only)
        for record in records:
            ledger.add(record)
        ledger.origins = {one: origins.get(one, TABLET) for one in ledger.origins}
        ledger.reviews = dict(reviews)
        ruled = [*reviews, *(one for one, origin in ledger.origins.items() if origin == DESK)]
        for family in {one.root: one for one in map(ledger._family, ruled)}.values():
            before, family.ruled = [family.root, family.winner], True
            ledger._weigh(family)
            ledger._recount(before, family.winner)
        return ledger

    def add(self, record: Record, origin: str = TABLET) -> Shift:
        if record.id in self.records:
            return Shift([], [])
        self.records[record.id] = record
        if not record.supersedes and record.id not in self._families:
            # Nearly every record: nothing to weigh it against.
            return self._recount([], record.id)
        if record.supersedes:
            self.origins[record.id] = origin
        weighed = self._weigh_alone(record, origin)
        family = self._family(record.id)
        before = [family.winner]
        family.kinds.add(record.kind)
        if self._eligible(record.id):
            family.elect(family.winner, record.id)
        if record.supersedes:
            family.ruled |= origin == DESK
            self._corrections[record.supersedes].append(record.id)
            elders = self._family(record.supersedes)
            if elders is family:
                self._close_ring(family)
            else:
                before.append(elders.winner)
                family = self._join(elders, record.supersedes, family)
        family.depths = family.rivals = None
        if family.ruled and not weighed:
            self._weigh(family)
        return self._recount(before, family.winner)

    def review(self, record_id: str, action: Action) -> Shift:
        """Apply a review, which replaces any earlier one of that record."""
        family = self._family(record_id)
        before, earlier = family.winner, self.reviews.get(record_id)
        self.reviews[record_id] = action
        family.ruled, family.rivals = True, None
        if not self._review_alone(family.word, record_id, earlier):
            self._weigh(family)
        elif before and not self._eligible(before):
            family.elect(*filter(self._eligible, family.levels))
        elif self._eligible(record_id):
            family.elect(before, record_id)
        return self._recount([before], family.winner)

    def counts_alone(self, record: Record) -> bool:
        """Whether the record counts if nothing supersedes or rivals it."""
        return record.kind not in (WITHDRAWAL, ANSWER) and self._eligible(record.id)

    def family(self, record_id: str) -> Mapping[str, int]:
        """The versions linked to a record, originals first, with their number of ancestors.

        An original that has not arrived is listed too.
        """
        family = self._family(record_id)
        if family.depths is None:
            family.depths = self._descend(family.root)
        return family.depths

    def family_kinds(self, record_id: str) -> Set[str]:
        """The kinds of the versions linked to a record."""
        return self._family(record_id).kinds

    def rivals(self, record_id: str) -> Sequence[str]:
        """The family's latest versions, winner first. More than one is a conflict."""
        family = self._family(record_id)
        if family.rivals is None:
            family.rivals = self._latest(self.family(record_id))
        return family.rivals

    def standing(self, record_id: str) -> Standing:
        """`remark` is a withdrawal or an answer in force: it holds no observation to count."""
        if record_id in self.counting:
            return "counts"
        if self.reviews.get(record_id) == "reject":
            return "rejected"
        rivals = self.rivals(record_id)
        if not self._eligible(record_id):
            overtaken = record_id in self.contested and any(
                record_id in self.lineage(rival) for rival in rivals
            )
            return "superseded" if overtaken else "unapproved"
        if record_id not in rivals:
            return "superseded"
        return "remark" if record_id == rivals[0] else "outvoted"

    def lineage(self, record_id: str) -> set[str]:
        """A record and the earlier versions that it comes from."""
        line: set[str] = set()
        step: str | None = record_id
        while step and step not in line and (record := self.records.get(step)):
            line.add(step)
            step = record.supersedes
        return line

    def _weigh(self, family: _Family) -> None:
        """Find the family's contested edits, and then its winner."""
        if not self.approved_only:
            members = sorted(family.levels, key=family.levels.__getitem__)
            rejected = {one for one in members if self.reviews.get(one) == "reject"}
            upheld = set(filter(self._upheld, members))
            contents = {_content(r) for one in rejected if (r := self.records.get(one))}
            family.word = word = _Word(upheld, set(rejected), contents, {})
            self.contested.difference_update(members)
            for one in filter(self.origins.__contains__, members):
                if one not in rejected and word.opposes(self.records[one]) and one not in upheld:
                    self.contested.add(one)
        family.elect(*filter(self._eligible, family.levels))

    def _weigh_alone(self, edit: Record, origin: str) -> bool:
        """Spares weighing a family again for a new last edit, which can change no other's place."""
        if self.approved_only:
            return True
        elders = self._families.get(edit.supersedes or "")
        if not (elders and elders.word) or edit.id in self.reviews or edit.id in self._families:
            return False
        if origin == DESK:
            return self._review_alone(elders.word, edit.id, None)
        if elders.word.opposes(edit):
            self.contested.add(edit.id)
        return True

    def _review_alone(self, word: _Word | None, one: str, earlier: Action | None) -> bool:
        """Spares weighing a family again where a review can make no other version eligible."""
        if self.approved_only or not word:
            return self.approved_only
        rejected, upheld = self.reviews.get(one) == "reject", self._upheld(one)
        if any(other != one for other in word.upheld):
            # All is contested but what a coordinator has ruled on, before and after.
            word.upheld.discard(one)
            self.contested.discard(one)
            if upheld:
                word.upheld.add(one)
            elif not rejected and one in self.origins:
                self.contested.add(one)
            return True
        if word.upheld or upheld or earlier == "reject" or one in self._corrections:
            return False
        if rejected:
            self.contested.update(word.reject(self.records[one]))
            self.contested.discard(one)
        return True

    def _upheld(self, record_id: str) -> bool:
        review = self.reviews.get(record_id)
        return review == "approve" or (review != "reject" and self.origins.get(record_id) == DESK)

    def _eligible(self, record_id: str) -> bool:
        if record_id not in self.records:
            return False
        review = self.reviews.get(record_id)
        if self.approved_only and self.records[record_id].kind != ANSWER:
            return review == "approve"
        if record_id in self.contested:
            return self.origins[record_id] == EARLIER
        return review != "reject"

    def _family(self, record_id: str) -> _Family:
        if family := self._families.get(record_id):
            return family
        alone = _Family(record_id, {record_id: 0}, ruled=record_id in self.reviews)
        # A correction with no family is the one being added, which `add` goes on to weigh.
        if (record := self.records.get(record_id)) and not record.supersedes:
            alone.kinds.add(record.kind)
            alone.winner = record_id if self._eligible(record_id) else None
        return alone

    def _join(self, elders: _Family, original: str, heirs: _Family) -> _Family:
        """The root of `heirs` supersedes `original`. The smaller family moves into the larger."""
        rise = elders.levels[original] + 1 - heirs.levels[heirs.root]
        kept, moved = elders, heirs
        if len(heirs.levels) > len(elders.levels):
            kept, moved, rise = heirs, elders, -rise
        for member, level in moved.levels.items():
            kept.levels[member] = level + rise
            self._families[member] = kept
        self._families[original] = self._families[heirs.root] = kept
        kept.root = elders.root
        kept.kinds |= moved.kinds
        kept.ruled |= moved.ruled
        kept.elect(kept.winner, moved.winner)
        return kept

    def _close_ring(self, family: _Family) -> None:
        ring = [family.root]
        while (original := self.records[ring[-1]].supersedes) and original != ring[0]:
            ring.append(original)
        family.root = min(ring)
        family.levels = self._descend(family.root)
        family.elect(*filter(self._eligible, family.levels))

    def _descend(self, root: str) -> dict[str, int]:
        depths = {root: 0}
        waiting = [root]
        for parent in waiting:
            for child in sorted(self._corrections.get(parent, ())):
                if child != root:
                    depths[child] = depths[parent] + 1
                    waiting.append(child)
        return depths

    def _latest(self, depths: Mapping[str, int]) -> list[str]:
        replaced: set[str | None] = set()
        latest = []
        for member in reversed(list(depths)):
            eligible = self._eligible(member)
            if eligible and member not in replaced:
                latest.append(member)
            if depths[member] and (eligible or member in replaced):
                replaced.add(self.records[member].supersedes)
        return sorted(latest, key=lambda member: (depths[member], member), reverse=True)

    def _recount(self, before: Sequence[str | None], winner: str | None) -> Shift:
        """`winner` takes the place of those that won `before`."""
        left = [self.counting.pop(old) for old in before if old != winner and old in self.counting]
        if not winner or winner in self.counting or not self.counts_alone(self.records[winner]):
            return Shift([], left)
        self.counting[winner] = self.records[winner]
        return Shift([self.records[winner]], left)
