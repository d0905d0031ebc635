"""Proves that a data folder is whole, by rebuilding every study from its log."""

import json
from pathlib import Path
from typing import NamedTuple

from fieldtally_core.records.problems import InputError

from ..state import StudyState
from ..store import DATABASE_FILE, Store
from ..store.signing import KEY_FILE, Signer
from ..store.upkeep import damage


class StudyCheck(NamedTuple):
    name: str
    records: int
    counting: int
    held: int
    status: str


def require_data_folder(data: Path) -> None:
    """Opening a mistyped folder would make a new, empty one."""
    for name in (DATABASE_FILE, KEY_FILE):
        if not (data / name).is_file() or not (data / name).stat().st_size:
            raise InputError("no_data_folder", path=str(data), name=name)


def check(data: Path) -> list[StudyCheck]:
    """Raises `InputError` at the first fault."""
    require_data_folder(data)
    Signer(data)
    store = Store(data)
    try:
        if found := damage(store.connections):
            cause = " ".join("; ".join(found).split())
            raise InputError("database_damaged", path=str(data / DATABASE_FILE), cause=cause)
        return [_replay(store, study_id) for study_id in store.log.studies()]
    finally:
        store.connections.close()


def _replay(store: Store, study_id: str) -> StudyCheck:
    state, position = None, 1
    try:
        for entry in store.log.entries(study_id, 0, store.log.head(study_id)[0]):
            if entry.position != position:
                raise ValueError("it is missing")
            if state is None:
                state = StudyState(study_id, entry)
            elif entry.type == "record":
                state.apply(entry, state.protocol.parse(json.loads(entry.body)))
            else:
                state.apply(entry)
            position += 1
        if state is None:
            raise ValueError("it is missing")
    except (ValueError, KeyError, TypeError) as error:
        raise InputError("log_damaged", study=study_id, entry=position, cause=str(error)) from None
    ledger, status = state.ledger, state.decision["status"]
    return StudyCheck(
        state.study.name, len(ledger.records), len(ledger.counting), len(state.held()), status
    )
