"""Creating, changing and describing studies."""

import secrets
from collections import defaultdict
from typing import Any

from fieldtally_core.protocol import MAX_SEED, Protocol
from fieldtally_core.records.fields import MAX_PROBLEMS, load
from fieldtally_core.records.problems import InputError, Json, Problem
from fieldtally_core.registry import protocol_named

from ..base.actors import COMMAND_LINE, Actor
from ..base.errors import Conflict
from ..base.large_jobs import large_job
from ..data_folder import DataFolder
from ..state import StudyState
from ..state.register import split_details
from ..state.writer import Draft
from ..store import Store


@large_job()
def create_study(
    folder: DataFolder, actor: Actor, name: str, protocol: str, settings: Any, register: list[Any]
) -> str:
    """Returns the study's id. Raises `InputError`."""
    rules = protocol_named(protocol)
    study = {
        "name": name,
        "protocol": protocol,
        **laid_out(rules, settings, register),
        "closed": False,
    }
    study_id, draft = secrets.token_hex(6), Draft(0, actor)
    study, details = split_details(rules, study)
    draft.append("study", "", study)
    with folder.store.writing():
        folder.store.log.begin(study_id, protocol, draft.entries[0])
        folder.store.details.keep(study_id, details)
        if actor.account_id:
            folder.store.accounts.grant(actor.account_id, study_id)
    if rules.fits_models:
        folder.fits.request(study_id)
    return study_id


def laid_out(protocol: Protocol, settings: Any, register: list[Any]) -> Json:
    """A new study's settings, register and design. Raises `InputError`."""
    settings = {"seed": secrets.randbelow(MAX_SEED), **_settings(protocol, settings)}
    register = _register(protocol, register)
    design = protocol.lay_out(settings, register)
    return {"settings": settings, "register": register, "design": design}


@large_job()
def change_study(folder: DataFolder, actor: Actor, study_id: str, changes: Json) -> None:
    """Change any of `name`, `closed`, `assignments`, `register` and some or all `settings`."""
    replans = "settings" in changes or "register" in changes
    writing = folder.states.writing_long if replans else folder.states.writing
    with writing(study_id, actor) as writer:
        state, wanted = writer.state, dict(changes)
        if replans:
            wanted |= replanned(state, wanted.get("settings", {}), wanted.get("register"))
        if "assignments" in changes:
            wanted["assignments"] = _assignments(folder, state, changes["assignments"])
            if state.protocol.uses_assignments:
                names = {one.id: one.name for one in folder.store.tablets.of_study(study_id)}
                wanted["teams"] = {tablet: names[tablet] for tablet in wanted["assignments"]}
        if new := {key: to for key, to in wanted.items() if to != getattr(state.study, key)}:
            if "register" in new:
                new, writer.details = split_details(state.protocol, new)
            writer.append("study", "", new)
    folder.fits.refresh(writer.state)


def locked_names(state: StudyState) -> frozenset[str]:
    """What cannot change now: nothing, unless a record counts or awaits approval."""
    ledger = state.ledger
    begun = ledger.counting or any(ledger.standing(one) == "unapproved" for one in ledger.records)
    return state.protocol.locked if begun else frozenset()


def list_studies(folder: DataFolder, actor: Actor = COMMAND_LINE) -> list[Json]:
    """Those that the actor reaches, oldest first."""
    return [
        {"id": study_id, "name": heading["name"], "protocol": protocol, "closed": heading["closed"]}
        for study_id, protocol in folder.store.log.studies().items()
        if actor.reaches(study_id)
        for heading in [heading_of(folder.store, study_id)]
    ]


def heading_of(store: Store, study_id: str) -> Json:
    """Kept as a summary, since the entry that names a study holds its whole register too."""
    at = store.log.last_change(study_id)
    heading = store.summaries.get(study_id, "heading", at)
    if heading is None:
        name, closed = store.log.heading(study_id)
        heading = {"name": name, "closed": closed}
        # A damaged study goes by its id.
        if name != study_id:
            store.summaries.keep(study_id, "heading", at, heading)
    return heading


def describe_study(folder: DataFolder, actor: Actor, study_id: str) -> Json:
    with folder.states.reading(study_id) as state:
        study, revision, ruled = state.study, state.revision, state.tally.kit()
    return {
        "id": study.id,
        "name": study.name,
        "protocol": study.protocol,
        "settings": study.settings,
        "closed": study.closed,
        "revision": revision,
        "kit": state.protocol.kit(study) | ruled,
        "areas": study.assignments.get(actor.id, []),
        "replaces": [old for old, new in study.successors.items() if new == actor.id],
    }


def _settings(protocol: Protocol, settings: Any) -> Json:
    checked = load(protocol.settings_schema, settings, "settings")
    for at, field in enumerate(checked.get("extra_fields", ())):
        if field.get("kind") not in (None, *protocol.own_kinds):
            where = f"settings.extra_fields.{at}.kind"
            raise InputError("not_a_choice", where, choices=", ".join(protocol.own_kinds))
    return checked


def _register(protocol: Protocol, rows: list[Any]) -> list[Json]:
    loaded: list[Json] = []
    problems: list[Problem] = []
    for index, row in enumerate(rows):
        try:
            loaded.append(load(protocol.register_schema, row, f"register.{index}"))
        except InputError as error:
            problems += error.problems
            if len(problems) >= MAX_PROBLEMS:
                break
    if problems:
        raise InputError.of(problems)
    return loaded


def replanned(state: StudyState, settings: Any, register: list[Any] | None) -> Json:
    study, protocol = state.study, state.protocol
    if not isinstance(settings, dict):
        raise InputError("not_an_object", "settings")
    settings = _settings(protocol, study.settings | settings)
    register = list(study.register) if register is None else _register(protocol, register)
    # An old study has none of the newer settings, and runs by their defaults.
    before = _settings(protocol, study.settings)
    changed = {key for key, value in settings.items() if value != before.get(key)}
    held, key = list(study.register), protocol.register_key
    if sorted(row[key] for row in register) != sorted(row[key] for row in held):
        changed.add("register")
    locked = locked_names(state)
    if changed & locked:
        raise Conflict("plan_locked", names=", ".join(sorted(changed & locked)))
    design = study.design if "register" in locked else protocol.lay_out(settings, register)
    if locked and register == held:
        # Teams are working from the stored draws, which another numpy might not draw again.
        design = study.design
    return {
        "settings": settings,
        "register": register,
        "design": design,
        "assignments": _following_renames(state, held, register),
    }


def _following_renames(state: StudyState, old: list[Json], new: list[Json]) -> dict[str, list[str]]:
    """The teams' areas, each under the names that its rows now have if its own is gone."""
    key, area = state.protocol.register_key, state.protocol.area_field
    if area is None or not state.study.assignments:
        return state.study.assignments
    now = {row[key]: row.get(area) for row in new}
    kept, renamed = set(now.values()), defaultdict(set)
    for row in old:
        if row.get(area) not in kept and (name := now.get(row[key])):
            renamed[row.get(area)].add(name)
    return {
        tablet: sorted({name for one in areas for name in renamed.get(one, [one])})
        for tablet, areas in state.study.assignments.items()
    }


def _assignments(folder: DataFolder, state: StudyState, wanted: Any) -> dict[str, list[str]]:
    if not isinstance(wanted, dict):
        raise InputError("not_an_object", "assignments")
    tablets = {tablet.id for tablet in folder.store.tablets.of_study(state.study.id)}
    known = set(state.protocol.areas(state.study))
    for tablet_id, areas in wanted.items():
        if tablet_id not in tablets:
            raise InputError("no_such_tablet", "assignments")
        if not isinstance(areas, list):
            raise InputError("not_a_list", f"assignments.{tablet_id}")
        if not all(isinstance(area, str) and area in known for area in areas):
            raise InputError("no_such_area", f"assignments.{tablet_id}")
    return {tablet_id: sorted(set(areas)) for tablet_id, areas in wanted.items() if areas}
