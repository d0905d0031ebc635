"""The studies as a review reads them."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any
from weakref import WeakKeyDictionary

from fieldtally_core.records.problems import Json
from fieldtally_core.reporting.language import LANGUAGES, Translator

from ..state import StudyState, StudyStates
from ..store import Store
from .flags import flags_by_record
from .items import Flags, Item, item_of
from .queue import Case, open_cases, weighed

CARD = "card"


class _Findings:
    """Holds no reference to its state, which could otherwise never be dropped."""

    def __init__(self, head: int) -> None:
        self.head = head
        self.flags: Flags | None = None
        self.cases: list[Case] | None = None
        self.queue: list[Case] | None = None
        self.unused: dict[str, str] | None = None
        self.rows: dict[str, Json] | None = None


class StudyUnderReview:
    """A state, and what is worked out from it: once, until its log grows."""

    def __init__(self, state: StudyState, findings: _Findings) -> None:
        self.state = state
        self._found = findings

    @property
    def flags(self) -> Flags:
        if self._found.flags is None:
            self._found.flags = flags_by_record(self.state)
        return self._found.flags

    @property
    def cases(self) -> list[Case]:
        if self._found.cases is None:
            self._found.cases = open_cases(self.state, self.flags)
        return self._found.cases

    @property
    def queue(self) -> list[Case]:
        if self._found.queue is None:
            self._found.queue = [
                replace(case, earlier=case.earlier and self._placed(case.earlier))
                for case in weighed(self.state, self.cases)
            ]
        return self._found.queue

    @property
    def waiting(self) -> int:
        """How many cases await the coordinator, rather than a team."""
        return sum(case.cause != "queried" for case in self.cases)

    @property
    def unused(self) -> dict[str, str]:
        """By the id of a record that stands, why it bears on no result."""
        if self._found.unused is None:
            self._found.unused = dict(self.state.tally.unused())
        return self._found.unused

    def registered(self, data: Any) -> Json:
        """The register's row that a record's data names, or an empty one."""
        protocol = self.state.protocol
        key, register = protocol.register_key, self.state.study.register
        if not isinstance(data, dict) or not isinstance(data.get(key), str):
            return {}
        if self._found.rows is None:
            self._found.rows = {protocol.row_key(row[key]): row for row in register}
        return self._found.rows.get(protocol.row_key(data[key]), {})

    def area_of(self, data: Any) -> str:
        field = self.state.protocol.area_field
        return str(self.registered(data).get(field) or "") if field else ""

    def item(self, subject: str) -> Item:
        return self._placed(item_of(self.state, subject, self.flags))

    def _placed(self, item: Item) -> Item:
        area = self.area_of((item.about or item.record).get("data"))
        return replace(item, unused=self.unused.get(item.subject), area=area)


def card_of(state: StudyState) -> Json:
    """What the overview shows of a study."""
    return {
        "status": state.decision["status"],
        "waiting": StudyUnderReview(state, _Findings(state.head)).waiting,
        "reopened": state.reopened,
        "records": len(state.ledger.counting),
        "summaries": {
            language: state.protocol.summary(state.study, state.decision, Translator(language))
            for language in LANGUAGES
        },
    }


class ReviewCache:
    """Keeps states of its own, so that no sync waits on a search, the flags or a what-if."""

    def __init__(self, store: Store) -> None:
        self._states = StudyStates(store)
        self._findings: WeakKeyDictionary[StudyState, _Findings] = WeakKeyDictionary()

    def card(self, study_id: str) -> Json:
        return self._states.summary(study_id, CARD, card_of)

    @contextmanager
    def reading(self, study_id: str) -> Iterator[StudyUnderReview]:
        with self._states.reading(study_id) as state:
            findings = self._findings.get(state)
            if findings is None or findings.head != state.head:
                findings = self._findings[state] = _Findings(state.head)
            yield StudyUnderReview(state, findings)
