"""The studies as the review pages read them."""

from collections.abc import Iterator
from contextlib import contextmanager
from weakref import WeakKeyDictionary

from ..flags import flags_by_record
from ..store import Store
from ..views import StudyView, Views
from .items import Flags, Item, item_of
from .queue import Case, open_cases, weighed


class _Findings:
    def __init__(self, head: int) -> None:
        self.head = head
        self.flags: Flags | None = None
        self.cases: list[Case] | None = None
        self.queue: list[Case] | None = None


class Reading:
    """A view, and what is worked out from it: once, until its log grows."""

    def __init__(self, view: StudyView, findings: _Findings) -> None:
        self.view = view
        self._found = findings

    @property
    def flags(self) -> Flags:
        if self._found.flags is None:
            self._found.flags = flags_by_record(self.view)
        return self._found.flags

    @property
    def cases(self) -> list[Case]:
        if self._found.cases is None:
            self._found.cases = open_cases(self.view, self.flags)
        return self._found.cases

    @property
    def queue(self) -> list[Case]:
        if self._found.queue is None:
            self._found.queue = weighed(self.view, self.cases)
        return self._found.queue

    @property
    def waiting(self) -> int:
        """How many cases await the coordinator, rather than a team."""
        return sum(case.cause != "queried" for case in self.cases)

    def item(self, subject: str) -> Item:
        return item_of(self.view, subject, self.flags)


class ReadingRoom:
    """Keeps views of its own, so that no sync waits on a search, the flags or a what-if."""

    def __init__(self, store: Store) -> None:
        self._views = Views(store)
        self._findings: WeakKeyDictionary[StudyView, _Findings] = WeakKeyDictionary()

    @contextmanager
    def reading(self, study_id: str) -> Iterator[Reading]:
        with self._views.reading(study_id) as view:
            findings = self._findings.get(view)
            if findings is None or findings.head != view.head:
                findings = self._findings[view] = _Findings(view.head)
            yield Reading(view, findings)
