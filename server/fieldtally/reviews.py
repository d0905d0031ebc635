"""A coordinator's word on records. A later review replaces an earlier one, and so undoes it."""

from collections.abc import Mapping

from fieldtally_core.ledger import Action
from fieldtally_core.problems import InputError

from .actors import Actor
from .errors import Conflict, NotFound
from .office import Office
from .views import StudyView

ACTIONS: tuple[Action, ...] = ("approve", "reject", "query", "clear")


def review(
    office: Office,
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
    with office.views.writing(study_id, actor) as writer:
        for subject, version in versions.items():
            require_unchanged(writer.view, subject, version)
            writer.add_review(subject, action, reason.strip())
    office.fits.refresh(writer.view)


def require_unchanged(view: StudyView, subject: str, version: int) -> None:
    """So that two coordinators cannot silently overwrite each other."""
    if subject not in view.ledger.records and subject not in view.refused:
        raise NotFound("no_such_record", id=subject)
    if view.version(subject) > version:
        raise Conflict("record_changed", id=subject)
