"""Finding records among all that a study holds."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from fieldtally_core.files.spelling import folded

from ..state import StudyState
from .items import Flags

SHOWS = (
    "counts",
    "flagged",
    "approved",
    "queried",
    "unapproved",
    "rejected",
    "replaced",
    "refused",
)
_LONGEST_SEARCHED = 2000


@dataclass(frozen=True)
class Filters:
    """A blank one lets everything through."""

    words: str = ""
    kind: str = ""
    show: str = ""
    author: str = ""
    since: str = ""
    until: str = ""


def search(state: StudyState, flags: Flags, filters: Filters) -> list[str]:
    """The ids of accepted records and the keys of refused ones, latest first."""
    words = [word for word in map(folded, filters.words.split()) if word]
    shown, found = _shown(state, flags, filters.show), []
    for subject, stamp, kind, day, texts in _candidates(state):
        if (
            filters.kind in ("", kind)
            and filters.author in ("", stamp.author_id)
            and filters.since <= day <= (filters.until or day)
            and shown(subject)
        ):
            text = folded(" ".join(_texts([stamp.author, day, *texts]))) if words else ""
            if all(word in text for word in words) or filters.words.strip() == subject:
                found.append((stamp.position, subject))
    return [subject for _, subject in sorted(found, reverse=True)]


def authors(state: StudyState) -> dict[str, str]:
    """Names by id."""
    stamps = [*state.arrivals.values(), *(refused.stamp for refused in state.refused.values())]
    return {stamp.author_id: stamp.author for stamp in stamps}


def _candidates(state: StudyState) -> Iterator[tuple[str, Any, Any, str, list[Any]]]:
    for one in state.ledger.records.values():
        texts = [one.data, one.note, one.observer]
        yield one.id, state.arrivals[one.id], one.kind, one.observed_on, texts
    for refused in state.refused.values():
        sent = refused.sent if isinstance(refused.sent, dict) else {}
        texts = [sent.get(name) for name in ("data", "note", "observer")]
        yield refused.key, refused.stamp, sent.get("kind"), str(sent.get("observed_on")), texts


def _texts(values: list[Any]) -> Iterator[str]:
    """Names and notes, but neither counts nor bulky values."""
    for value in values:
        if isinstance(value, dict):
            yield from _texts(list(value.values()))
        elif isinstance(value, str) and len(value) <= _LONGEST_SEARCHED:
            yield value


def _shown(state: StudyState, flags: Flags, show: str) -> Callable[[str], bool]:
    ledger = state.ledger

    def standing(subject: str) -> str:
        return ledger.standing(subject) if subject in ledger.records else "refused"

    tests: dict[str, Callable[[str], bool]] = {
        "counts": ledger.counting.__contains__,
        "flagged": flags.__contains__,
        "approved": lambda subject: ledger.reviews.get(subject) == "approve",
        "queried": lambda subject: ledger.reviews.get(subject) == "query",
        "replaced": lambda subject: standing(subject) in ("superseded", "outvoted"),
    }
    return tests.get(show, lambda subject: not show or standing(subject) == show)
