"""Brings the studies of an earlier release under this one's rules, and says so in their logs."""

from contextlib import suppress

from fieldtally_core.registry import RULES

from ..base.actors import Actor
from ..base.errors import Damaged, NotFound
from ..store import Store
from .cache import StudyStates
from .history import NEW_RULES
from .writer import Draft

PROGRAM = Actor("fieldtally", "Fieldtally", "coordinator")


def adopt_new_rules(store: Store, states: StudyStates) -> None:
    for study_id in store.log.under_old_rules():
        # The other studies must open. A damaged one's turn comes once it is restored.
        with (
            suppress(Damaged, NotFound),
            states.reading(study_id) as state,
            store.reservations.turn(study_id),
        ):
            if not store.log.adopt_rules(study_id):
                continue
            draft = Draft(store.log.head(study_id)[0], PROGRAM)
            draft.append("rules", "", {"rules": RULES})
            if state.turned:
                draft.append("decision", NEW_RULES, state.decision)
            store.log.append(study_id, draft.entries)
