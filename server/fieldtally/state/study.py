"""One study as its log leaves it."""

import dataclasses
import json
from collections import Counter
from sys import intern
from typing import Any

from fieldtally_core.protocol import Study
from fieldtally_core.records.ledger import Ledger, Shift
from fieldtally_core.records.personal import impersonal
from fieldtally_core.records.problems import Json, Problem
from fieldtally_core.records.record import Record
from fieldtally_core.registry import protocol_named

from ..store.log import Entry
from .compact import PackedRows, stored_record
from .erasures import Erasures
from .history import VOUCHED, DecisionChange, Refused, Review, Stamp, gist, review_order
from .register import DetailsReader, JoinedRows

_NO_SHIFT = Shift([], [])
_BEAR_ON_RESULTS = frozenset({"settings", "register", "design"})


class StudyState:
    """Use it only inside `StudyStates.reading` or `.writing`, which lock it and update it."""

    def __init__(self, study_id: str, first: Entry, details: DetailsReader = dict) -> None:
        self.size = len(first.body)
        """Of the log's text that is held unpacked."""
        fields, self._details = json.loads(first.body), details
        self.protocol = protocol_named(fields["protocol"])
        self.study = Study(id=study_id, **self._packed(fields))
        self.ledger = Ledger(self.study.settings["approved_only"])
        self.tally = self.protocol.tally(self.study)
        self.arrivals: dict[str, Stamp] = {}
        self.vouched: set[str] = set()
        """The records that came back as another tablet's copy, with no proof of their author."""
        self.sent_by: Counter[str] = Counter()
        self.reviews: dict[str, list[Review]] = {}
        """By record id, or by the key of a refused record."""
        self.refused: dict[str, Refused] = {}
        self.turns: list[DecisionChange] = []
        self.erasures = Erasures()
        self.fields_changed: dict[str, int] = {}
        """The position at which each of the study's own fields last changed or was removed."""
        self.rules_changed: Stamp | None = None
        """When it was last brought under a newer release's rules."""
        self.head, self.mark = first.position, first.mark
        self.revision = first.position
        """The position of the latest change to the study itself, or to what its kit holds."""
        self.basis = first.position
        """The position of the latest entry that could change the results."""
        self._mended: set[str] = set()
        self._decided: tuple[int, Json] | None = None
        self._versions: dict[str, int] = {}
        """By first original, until the next entry: a list asks once for each version."""

    def apply(self, entry: Entry, record: Record | None = None) -> Shift:
        """Take in the next entry. `record` spares parsing its body."""
        stamp = Stamp(entry.position, *map(intern, (entry.author_id, entry.author, entry.at)))
        self._versions.clear()
        if entry.type == "record":
            shift = self._add(record or stored_record(entry.body), stamp, entry.origin)
        else:
            shift = self._note(entry, json.loads(entry.body), stamp)
        if shift.entered or shift.left:
            self.move(shift)
            self.basis = entry.position
            if any(self.protocol.kinds[one.kind].ruling for one in (*shift.entered, *shift.left)):
                self.revision = entry.position
        self.head, self.mark = entry.position, entry.mark
        self.size += len(entry.body)
        return shift

    def move(self, shift: Shift) -> None:
        for record in shift.left:
            self.tally.remove(record)
        for record in shift.entered:
            self.tally.add(record)

    @property
    def decision(self) -> Json:
        """Shared between readers: do not change it."""
        if self._decided is None or self._decided[0] != self.basis:
            self._decided = self.basis, self.tally.decide()
        return self._decided[1]

    @property
    def turned(self) -> bool:
        """Whether the decision is other than its history's last word."""
        if not self.turns:
            return bool(self.decision["status"] != "continue")
        return gist(self.turns[-1].decision) != gist(self.decision)

    @property
    def reopened(self) -> bool:
        """Whether it had stopped, and a later change has it going on again."""
        scope = self.decision.get("scope")
        return self.decision["status"] == "continue" and any(
            turn.decision["status"] == "stop" and turn.decision.get("scope") == scope
            for turn in self.turns
        )

    def counted(self) -> list[Record]:
        """The records that count, in an order that owes nothing to their arrival."""
        return [record for _, record in sorted(self.ledger.counting.items())]

    def held(self) -> list[Refused]:
        """The refused records that nobody has mended or dismissed."""
        return [refused for refused in self.refused.values() if not self.settled(refused)]

    def version(self, subject: str) -> int:
        """The position of the latest entry about any version of a record, or a refused one."""
        members = [subject] if subject in self.refused else self.ledger.family(subject)
        if (first := next(iter(members))) in self._versions:
            return self._versions[first]
        stamps = [self.refused[subject].stamp] if subject in self.refused else []
        for member in members:
            stamps += [review.stamp for review in self.reviews.get(member, ())]
            stamps += [self.arrivals[member]] if member in self.arrivals else []
        version = max((stamp.position for stamp in stamps), default=0)
        if len(members) > 1:
            self._versions[first] = version
        return version

    def settled(self, refused: Refused) -> bool:
        reviews = self.reviews.get(refused.key)
        if reviews and reviews[-1].action == "reject":
            return True
        arrival = self.arrivals.get(refused.id or "")
        sent_again = arrival is not None and arrival.position > refused.stamp.position
        replaced = not arrival and len(self.ledger.family(refused.id or "")) > 1
        return sent_again or replaced or refused.id in self._mended

    def _add(self, record: Record, stamp: Stamp, origin: str) -> Shift:
        self.arrivals[record.id] = stamp
        self.sent_by[stamp.author_id] += 1
        if record.mends:
            self._mended.add(record.mends)
        if origin == VOUCHED:
            self.vouched.add(record.id)
        return self.ledger.add(record, origin)

    def _note(self, entry: Entry, body: Any, stamp: Stamp) -> Shift:
        if entry.type == "review":
            review = Review(stamp, body["action"], body["reason"], review_order(entry, body))
            self.reviews.setdefault(entry.subject, []).append(review)
            return self.ledger.review(entry.subject, review.action)
        if entry.type == "refused":
            problems = [Problem.from_json(error) for error in body["errors"]]
            refused = Refused(
                stamp, entry.subject, body["id"], body["sent"], problems, entry.origin
            )
            self.refused[refused.key] = refused
        elif entry.type == "decision":
            self.turns.append(DecisionChange(stamp, entry.subject, body))
        elif entry.type == "erasure":
            self._erase(body, stamp)
        elif entry.type == "rules":
            # Tablets then fetch the study and its estimates again.
            self.rules_changed, self.revision, self.basis = stamp, entry.position, entry.position
        else:
            self._change_study(body, entry.position)
        return _NO_SHIFT

    def _packed(self, fields: Json) -> Json:
        if "register" not in fields:
            return fields
        register = PackedRows(fields["register"])
        self.size -= register.text_size
        if not self.protocol.personal_columns:
            return fields | {"register": register}
        joined = JoinedRows(register, self.protocol.register_key, self._details)
        return fields | {"register": joined}

    def _erase(self, body: Json, stamp: Stamp) -> None:
        """The log has been rewritten, but this state may have read it before."""
        self.erasures.add(stamp, body)
        for subject in body["records"]:
            if refused := self.refused.get(subject):
                sent = refused.sent if isinstance(refused.sent, dict) else {}
                self.refused[subject] = refused._replace(sent=impersonal(sent, body["keep"]))
            elif old := self.ledger.records.get(subject):
                new = Record(**impersonal(old.to_json(), body["keep"]))
                self.ledger.records[subject] = new
                if subject in self.ledger.counting:
                    self.ledger.counting[subject] = new
                    self.move(Shift(entered=[new], left=[old]))
        if body["register"]:
            # The tally may have kept the details, so it is made anew.
            self._change_study({"design": self.study.design}, stamp.position)

    def _change_study(self, changes: Json, position: int) -> None:
        old = self.study.settings.get("extra_fields", [])
        self.study = dataclasses.replace(self.study, **self._packed(changes))
        new = self.study.settings.get("extra_fields", [])
        for field in (one for one in (*old, *new) if one not in old or one not in new):
            self.fields_changed[field["name"]] = position
        self.revision = position
        # Closing can make a verdict final. It changes no model, and so is not worth a new fit.
        closing = "closed" in changes and not self.protocol.fits_models
        reassigned = "assignments" in changes and self.protocol.uses_assignments
        if _BEAR_ON_RESULTS.isdisjoint(changes) and not closing and not reassigned:
            return
        self.basis = position
        only, before = self.study.settings["approved_only"], self.ledger
        self.ledger = Ledger.of(only, before.records.values(), before.origins, before.reviews)
        self.tally = self.protocol.tally(self.study)
        self.move(Shift(list(self.ledger.counting.values()), []))
