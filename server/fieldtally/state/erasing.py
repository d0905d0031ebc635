"""Erasing personal parts: the one thing that changes entries already in the log.

An erasure holds for every version of a record, also those that arrive later: a correction made
with no signal carries a copy of the note.
"""

import json
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from typing import Any

from fieldtally_core.records.extra import misfit
from fieldtally_core.records.ledger import DESK
from fieldtally_core.records.personal import impersonal
from fieldtally_core.records.problems import Json
from fieldtally_core.records.record import ANSWER, SHA256, Record

from ..store import Store
from ..store.log import Entry, compact_json
from .study import StudyState
from .writer import Writer


def erase(writer: Writer, records: Collection[str], register: Collection[str] = ()) -> None:
    """Log an erasure, which is carried out as the transaction ends."""
    held = dict(_everything(writer)) if records else {}
    subjects = _versions(held, records)
    erased = [held[subject] for subject in subjects if subject in held]
    others = (record for subject, record in held.items() if subject not in subjects)
    body = {
        "records": sorted(subjects),
        "register": sorted(register),
        "keep": _not_free_text(writer.state, erased),
        "photos": sorted(_photos(erased) - _photos(others)),
    }
    writer.append("erasure", "", body, pulled=True)
    writer.erased |= subjects


def erase_again(writer: Writer, erasure: Json, at: str) -> None:
    """One that was made `at` that time, unless the log still has it."""
    records, register = erasure["records"], erasure["register"]
    if not any(
        done.stamp.at == at and {*records} <= {*done.records} and register == done.register
        for done in writer.state.erasures.all
    ):
        erase(writer, records, register)


def blank_new(writer: Writer) -> list[Json]:
    """Apply erasures to the new entries. Returns those that the store has yet to `carry_out`."""
    state = writer.state
    if state.erasures.records:
        named = {link for _, record in _new(writer) for link in _links(record)}
        if again := [link for link in named if link in state.erasures.records]:
            first = min(state.erasures.records[link] for link in again)
            with writer.on_behalf(first.author_id, first.author, writer.at, DESK):
                erase(writer, again)
    erasures = [json.loads(entry.body) for entry in writer.entries if entry.type == "erasure"]
    for erasure in erasures:
        subjects, keep = set(erasure["records"]), erasure["keep"]
        for at, entry in enumerate(writer.entries):
            if entry.subject in subjects and entry.type in ("record", "refused"):
                writer.entries[at] = _blanked(entry, keep)
                writer.records.pop(entry.subject, None)
    return erasures


def carry_out(store: Store, state: StudyState, erasures: Iterable[Json]) -> bool:
    """Returns whether the store changed."""
    changed = False
    for erasure in erasures:
        subjects, keep = set(erasure["records"]), erasure["keep"]
        stored = [(entry, _blanked(entry, keep)) for entry in _stored(store, state, subjects)]
        if rewritten := [blank for entry, blank in stored if blank != entry]:
            store.erasure.rewrite(state.study.id, rewritten)
        if erasure["register"]:
            details = store.details.of(state.study.id)
            for key in erasure["register"]:
                details.pop(key, None)
            store.details.keep(state.study.id, details)
        # Before the commit: a crash must not leave a file that the log says is gone.
        store.photos.remove(state.study.id, erasure["photos"])
        changed |= bool(rewritten or erasure["register"])
    return changed


def is_named(state: StudyState, photo: str) -> bool:
    return any(photo in (record.photos or ()) for record in state.ledger.records.values())


def same_once_erased(writer: Writer, known: Record, sent: Record) -> bool:
    erased = known.id in writer.state.erasures.records or known.id in writer.erased
    return erased and _bare(known.to_json()) == _bare(sent.to_json())


def held_once_erased(state: StudyState, record_id: str | None, sent: Any) -> bool:
    """Whether a refused record is held already, though one copy or the other is now blank."""
    return (record_id or "").lower() in state.erasures.records and any(
        _bare(_object(refused.sent)) == _bare(sent) for refused in state.refused.values()
    )


def _bare(record: Json) -> Json:
    return {name: value for name, value in impersonal(record).items() if value}


def _everything(writer: Writer) -> Iterator[tuple[str, Json]]:
    """By id, or by key if it was refused, and may then be of any shape."""
    state = writer.state
    yield from ((one.id, one.to_json()) for one in state.ledger.records.values())
    yield from ((one.key, _object(one.sent)) for one in state.refused.values())
    yield from _new(writer)


def _new(writer: Writer) -> Iterator[tuple[str, Json]]:
    for entry in writer.entries:
        if entry.type == "record":
            yield entry.subject, json.loads(entry.body)
        elif entry.type == "refused":
            yield entry.subject, _object(json.loads(entry.body)["sent"])


def _links(record: Json) -> list[str]:
    named = (record.get(link) for link in ("id", "supersedes", "mends"))
    return [one.lower() for one in named if isinstance(one, str) and one]


def _versions(held: dict[str, Json], start: Collection[str]) -> set[str]:
    """All that is linked to `start`: corrections, withdrawals, mends, refused copies, answers."""
    linked: dict[str, list[str]] = defaultdict(list)
    for subject, record in held.items():
        corrects = record.get("supersedes") if record.get("id") == subject else None
        for other in _links(record):
            linked[other].append(subject)
            # What a refused record claims to be must not take an accepted one with it.
            if other == corrects or other not in held or subject in start:
                linked[subject].append(other)
        if record.get("kind") == ANSWER:
            linked[str(_object(record.get("data")).get("record")).lower()].append(subject)
    found = set(start)
    waiting = list(found)
    for subject in waiting:
        new = set(linked[subject]) - found
        found |= new
        waiting += new
    return found


def _not_free_text(state: StudyState, erased: list[Json]) -> list[str]:
    """The choices and dates among the study's fields. One that once took any text is not."""
    extras = [_object(record.get("extra")) for record in erased]
    return sorted(
        {
            field["name"]
            for field in state.study.settings.get("extra_fields", ())
            if field["type"] in ("choice", "date")
            and not any(
                misfit({"type": field["type"], "choices": field.get("choices")}, one[field["name"]])
                for one in extras
                if field["name"] in one
            )
        }
    )


def _photos(records: Iterable[Json]) -> set[str]:
    lists = (record["photos"] for record in records if isinstance(record.get("photos"), list))
    return {str(name).lower() for names in lists for name in names if SHA256.fullmatch(str(name))}


def _stored(store: Store, state: StudyState, subjects: Iterable[str]) -> Iterator[Entry]:
    for subject in subjects:
        refused = state.refused.get(subject)
        if stamp := refused.stamp if refused else state.arrivals.get(subject):
            yield from store.log.page(state.study.id, stamp.position - 1, stamp.position, 1)


def _blanked(entry: Entry, keep: Collection[str]) -> Entry:
    body = json.loads(entry.body)
    if entry.type == "refused":
        body["sent"] = impersonal(_object(body["sent"]), keep)
    else:
        body = Record(**impersonal(body, keep)).to_json()
    return entry._replace(body=compact_json(body))


def _object(value: Any) -> Json:
    return value if isinstance(value, dict) else {}
