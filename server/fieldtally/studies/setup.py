"""Creating, changing and describing studies."""

import secrets
from typing import Any

from fieldtally_core.protocol import MAX_SEED, Protocol
from fieldtally_core.records.fields import MAX_PROBLEMS, load
from fieldtally_core.records.problems import InputError, Json, Problem
from fieldtally_core.registry import protocol_named

from ..base.actors import COMMAND_LINE, Actor
from ..base.errors import Conflict
from ..data_folder import DataFolder
from ..state import StudyState
from ..state.writer import Draft


def create_study(
    folder: DataFolder, actor: Actor, name: str, protocol: str, settings: Any, register: list[Any]
) -> str:
    """Returns the study's id. Raises `InputError`."""
    rules = protocol_named(protocol)
    settings = {"seed": secrets.randbelow(MAX_SEED), **_settings(rules, settings)}
    register = _register(rules, register)
    study = {
        "name": name,
        "protocol": protocol,
        "settings": settings,
        "register": register,
        "design": rules.lay_out(settings, register),
        "closed": False,
    }
    study_id, draft = secrets.token_hex(6), Draft(0, actor)
    draft.append("study", "", study)
    with folder.store.writing():
        folder.store.log.begin(study_id, protocol, draft.entries[0])
        if actor.account_id:
            folder.store.accounts.grant(actor.account_id, study_id)
    if rules.fits_models:
        folder.fits.request(study_id)
    return study_id


def change_study(folder: DataFolder, actor: Actor, study_id: str, changes: Json) -> None:
    """Change any of `name`, `closed`, `assignments`, `register` and some or all `settings`."""
    with folder.states.writing(study_id, actor) as writer:
        state, wanted = writer.state, dict(changes)
        if "settings" in wanted or "register" in wanted:
            wanted |= _replanned(state, wanted.get("settings", {}), wanted.get("register"))
        if "assignments" in wanted:
            wanted["assignments"] = _assignments(folder, state, wanted["assignments"])
        if new := {key: to for key, to in wanted.items() if to != getattr(state.study, key)}:
            writer.append("study", "", new)
    folder.fits.refresh(writer.state)


def list_studies(folder: DataFolder, actor: Actor = COMMAND_LINE) -> list[Json]:
    """Those that the actor reaches, oldest first."""
    log = folder.store.log
    return [
        {
            "id": study_id,
            "name": log.latest_field(study_id, "name"),
            "protocol": protocol,
            "closed": bool(log.latest_field(study_id, "closed")),
        }
        for study_id, protocol in log.studies().items()
        if actor.reaches(study_id)
    ]


def describe_study(folder: DataFolder, actor: Actor, study_id: str) -> Json:
    with folder.states.reading(study_id) as state:
        study, revision = state.study, state.revision
    return {
        "id": study.id,
        "name": study.name,
        "protocol": study.protocol,
        "settings": study.settings,
        "closed": study.closed,
        "revision": revision,
        "kit": state.protocol.kit(study),
        "areas": study.assignments.get(actor.id, []),
    }


def _settings(protocol: Protocol, settings: Any) -> Json:
    return load(protocol.settings_schema, settings, "settings")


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


def _replanned(state: StudyState, settings: Any, register: list[Any] | None) -> Json:
    study, protocol = state.study, state.protocol
    if not isinstance(settings, dict):
        raise InputError("not_an_object", "settings")
    settings = _settings(protocol, study.settings | settings)
    register = list(study.register) if register is None else _register(protocol, register)
    changed = {key for key, value in settings.items() if value != study.settings.get(key)}
    changed |= {"register"} if register != study.register else set()
    begun = bool(state.ledger.records)
    if begun and (locked := changed & protocol.locked):
        raise Conflict("plan_locked", names=", ".join(sorted(locked)))
    design = protocol.lay_out(settings, register)
    if begun and "register" not in changed:
        # Teams are working from the stored draws, which another numpy might not draw again.
        design = study.design
    return {"settings": settings, "register": register, "design": design}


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
