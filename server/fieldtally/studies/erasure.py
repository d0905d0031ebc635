"""Erasing records' personal parts, a register's details, or a whole closed study."""

from collections.abc import Collection, Sequence

from fieldtally_core.records.problems import InputError, Json

from ..base.actors import Actor
from ..base.errors import NotFound
from ..base.large_jobs import large_job
from ..data_folder import DataFolder
from ..state import StudyState, erasing


@large_job()
def erase(
    folder: DataFolder,
    actor: Actor,
    study_id: str,
    records: Sequence[str] = (),
    register: Sequence[str] = (),
) -> Json:
    """All or nothing, in an open study or a closed one. Returns what the log says of it.

    `records` are ids, or keys of refused records, and `register` the keys of its rows.
    """
    if not records and not register:
        raise InputError("required", "records")
    subjects = [subject.lower() for subject in records]
    with folder.states.writing_long(study_id, actor) as writer:
        _require_known(writer.state, subjects, register)
        erasing.erase(writer, subjects, register)
    if not writer.purged:
        # Finishes an erasure that a crash cut short, or raises why it cannot.
        folder.store.erasure.purge()
    return list_erasures(folder, study_id)[-1]


def list_erasures(folder: DataFolder, study_id: str) -> list[Json]:
    with folder.states.reading(study_id) as state:
        return [
            {"at": stamp.at, "author": stamp.author, "records": records, "register": register}
            for stamp, records, register in state.erasures.all
        ]


def delete_study(folder: DataFolder, actor: Actor, study_id: str) -> None:
    """Only its id, the time and who did it remain, so that its tablets can be told."""
    try:
        folder.states.delete(study_id, actor)
    except NotFound as error:
        # Asking again finishes a deletion that was cut short.
        if error.code == "study_deleted":
            folder.store.erasure.purge()
        raise
    folder.store.erasure.purge()


def _require_known(state: StudyState, subjects: Collection[str], rows: Collection[str]) -> None:
    refused = {name for one in state.refused.values() for name in (one.key, one.id)}
    for subject in subjects:
        if subject not in state.ledger.records and subject not in refused:
            raise NotFound("no_such_record", "records", id=subject)
    keys = {row[state.protocol.register_key] for row in state.study.register} if rows else ()
    for key in rows:
        if key not in keys:
            raise NotFound("no_such_row", "register", key=key)
