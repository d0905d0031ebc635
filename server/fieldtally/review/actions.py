"""A coordinator's word on records. A later review replaces an earlier one, and so undoes it."""

from collections.abc import Mapping

from fieldtally_core.records.ledger import Action
from fieldtally_core.records.problems import InputError

from ..base.actors import Actor
from ..base.errors import Conflict, NotFound
from ..data_folder import DataFolder
from ..state import StudyState
from .items import displaced_by

ACTIONS: tuple[Action, ...] = ("approve", "reject", "query", "clear")


def review(
    folder: DataFolder,
    actor: Actor,
    study_id: str,
    action: Action,
    reason: str,
    versions: Mapping[str, int],
) -> None:
    """Review all the records, or none.

    `versions` gives each record's id, or refused record's key, with the version that was seen.
    Rejecting a refused record dismisses it.
    """
    if action in ("reject", "query") and not reason.strip():
        raise InputError("required", "reason")
    with folder.states.writing(study_id, actor) as writer:
        for subject, version in versions.items():
            require_unchanged(writer.state, subject, version)
            for other in displaced_by(writer.state, subject) if action == "approve" else ():
                if other not in versions:
                    writer.add_review(other, "reject", reason.strip())
            writer.add_review(subject, action, reason.strip())
    folder.fits.refresh(writer.state)


def require_unchanged(state: StudyState, subject: str, version: int) -> None:
    """So that two coordinators cannot silently overwrite each other."""
    if subject not in state.ledger.records and subject not in state.refused:
        raise NotFound("no_such_record", id=subject)
    if state.version(subject) > version:
        raise Conflict("record_changed", id=subject)
