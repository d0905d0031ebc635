"""Finding records among all that a study holds."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from fieldtally_core.files.spelling import folded
from fieldtally_core.records.names import name_key, plain_text
from fieldtally_core.records.record import completed

from ..state import StudyState
from .cache import StudyUnderReview

SHOWS = (
    "counts",
    "unused",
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
    area: str = ""
    highlight: str = ""
    since: str = ""
    until: str = ""


def search(study: StudyUnderReview, filters: Filters) -> list[str]:
    """The ids of accepted records and the keys of refused ones, latest first."""
    words = [word for word in map(folded, plain_text(filters.words).split()) if word]
    shown, area, found = _shown(study, filters.show), name_key(filters.area), []
    highlighted = study.state.protocol.highlights.get(filters.highlight)
    for subject, stamp, kind, day, (data, *texts) in _candidates(study.state):
        record = study.state.ledger.records.get(subject)
        if (
            filters.kind in ("", kind)
            and filters.author in ("", stamp.author_id)
            and filters.since <= day <= (filters.until or day)
            and shown(subject)
            and (not highlighted or (record and highlighted(record)))
            and (not area or name_key(study.area_of(data)) == area)
        ):
            searched = [stamp.author, day, data, *texts, study.registered(data)] if words else []
            text = folded(" ".join(_texts(searched)))
            if all(word in text for word in words) or filters.words.strip() == subject:
                found.append((stamp.position, subject))
    return [subject for _, subject in sorted(found, reverse=True)]


def authors(state: StudyState) -> dict[str, str]:
    """Names by id."""
    stamps = [*state.arrivals.values(), *(refused.stamp for refused in state.refused.values())]
    return {stamp.author_id: stamp.author for stamp in stamps}


def _candidates(state: StudyState) -> Iterator[tuple[str, Any, Any, str, list[Any]]]:
    for one in state.ledger.records.values():
        texts = [one.data, one.note, one.observer, completed(one, state.ledger.records.get).extra]
        yield one.id, state.arrivals[one.id], one.kind, one.observed_on, texts
    for refused in state.refused.values():
        sent = refused.sent if isinstance(refused.sent, dict) else {}
        texts = [sent.get(name) for name in ("data", "note", "observer", "extra")]
        yield refused.key, refused.stamp, sent.get("kind"), str(sent.get("observed_on")), texts


def _texts(values: list[Any]) -> Iterator[str]:
    """Names and notes, but neither counts nor bulky values."""
    for value in values:
        if isinstance(value, dict):
            yield from _texts(list(value.values()))
        elif isinstance(value, str) and len(value) <= _LONGEST_SEARCHED:
            yield value


def _shown(study: StudyUnderReview, show: str) -> Callable[[str], bool]:
    ledger = study.state.ledger

    def standing(subject: str) -> str:
        return ledger.standing(subject) if subject in ledger.records else "refused"

    tests: dict[str, Callable[[str], bool]] = {
        "counts": lambda subject: subject in ledger.counting and subject not in study.unused,
        "unused": lambda subject: subject in study.unused,
        "flagged": lambda subject: subject in study.flags,
        "approved": lambda subject: ledger.reviews.get(subject) == "approve",
        "queried": lambda subject: ledger.reviews.get(subject) == "query",
        "replaced": lambda subject: standing(subject) in ("superseded", "outvoted"),
    }
    return tests.get(show, lambda subject: not show or standing(subject) == show)
