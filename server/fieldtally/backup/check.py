"""Proves that a data folder is whole, by rebuilding every study from its log."""

import json
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from fieldtally_core.records.ledger import TABLET
from fieldtally_core.records.problems import InputError, Problem

from ..base.errors import Damaged
from ..state import StudyState
from ..state.cache import advanced
from ..store import DATABASE_FILE, Store
from ..store.log import Entry
from ..store.upkeep import damage
from ..store.wholeness import open_whole, require_data_folder


class StudyCheck(NamedTuple):
    name: str
    records: int
    counting: int
    held: int
    status: str


class Findings(NamedTuple):
    studies: list[StudyCheck]
    """The sound ones."""
    faults: list[Problem]

    def whole(self) -> list[StudyCheck]:
        if self.faults:
            raise InputError.of(self.faults)
        return self.studies


def check(data: Path) -> list[StudyCheck]:
    """Raises `InputError` with the faults."""
    return examine(data).whole()


def examine(data: Path) -> Findings:
    """One fault a study. Raises `InputError` if a file is missing, or the key is wrong."""
    require_data_folder(data)
    found = Findings([], [])
    try:
        store, _ = open_whole(data)
        with closing(store.connections):
            _examine(store, found, data / DATABASE_FILE)
    except Damaged as error:
        found.faults.extend(() if found.faults else error.problems)
    return found


def _examine(store: Store, found: Findings, database: Path) -> None:
    if harm := damage(store.connections):
        cause = " ".join("; ".join(harm).split())[:200]
        found.faults.append(
            Problem("database_damaged", "", {"path": str(database), "cause": cause})
        )
    for study_id in store.log.studies():
        try:
            found.studies.append(_replay(store, study_id))
        except Damaged as error:
            found.faults.extend(() if harm else error.problems)


def replayed(state: StudyState | None, study_id: str, entry: Entry) -> StudyState:
    """Validates a record too, unless it has had a digest since it was validated."""
    if state and entry.type == "record" and entry.origin != TABLET:
        try:
            state.protocol.parse(json.loads(entry.body))
        except ValueError as error:
            cause = str(error).rstrip(".")
            raise Damaged(
                "log_damaged", study=study_id, entry=entry.position, cause=cause
            ) from None
    return advanced(state, study_id, entry)


def _replay(store: Store, study_id: str) -> StudyCheck:
    state = None
    for entry in store.log.entries(study_id, 0, store.log.head(study_id)[0]):
        state = replayed(state, study_id, entry)
    if state is None:
        raise Damaged("entry_missing", study=study_id, entry=1)
    ledger, status = state.ledger, state.decision["status"]
    return StudyCheck(
        state.study.name, len(ledger.records), len(ledger.counting), len(state.held()), status
    )
