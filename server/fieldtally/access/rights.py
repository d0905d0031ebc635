"""The one check that every route and page passes through."""

from typing import Literal

from ..base.actors import Actor, Role
from ..base.errors import Forbidden

Allowed = tuple[Role | Literal["administrator"], ...]


def require(actor: Actor, allowed: Allowed, study_id: str | None) -> None:
    """Raises `Forbidden`, whether or not a study that is out of reach exists."""
    if actor.role not in allowed and not (actor.is_administrator and "administrator" in allowed):
        if actor.role == "tablet":
            raise Forbidden("coordinator_only")
        if "administrator" in allowed:
            raise Forbidden("administrator_only")
        raise Forbidden("read_only_account")
    if actor.role == "tablet" and study_id != actor.study_id:
        raise Forbidden("other_study")
    if study_id is not None and not actor.reaches(study_id):
        raise Forbidden("study_not_yours")
