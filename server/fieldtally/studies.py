"""Creating, changing and describing studies."""

import secrets
from typing import Any

from fieldtally_core.fields import MAX_PROBLEMS, load
from fieldtally_core.problems import InputError, Json, Problem
from fieldtally_core.protocol import MAX_SEED, Protocol
from fieldtally_core.registry import protocol_named

from .actors import Actor
from .errors import Conflict
from .office import Office
from .views import StudyView
from .views.writer import Draft


def create_study(
    office: Office, actor: Actor, name: str, protocol: str, settings: Any, register: list[Any]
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
    office.store.log.begin(study_id, protocol, draft.entries[0])
    if rules.fits_models:
        office.fits.request(study_id)
    return study_id


def change_study(office: Office, actor: Actor, study_id: str, changes: Json) -> None:
    """Change any of `name`, `closed`, `assignments`, `register` and some or all `settings`."""
    with office.views.writing(study_id, actor) as writer:
        view, wanted = writer.view, dict(changes)
        if "settings" in wanted or "register" in wanted:
            wanted |= _replanned(view, wanted.get("settings", {}), wanted.get("register"))
        if "assignments" in wanted:
            wanted["assignments"] = _assignments(office, view, wanted["assignments"])
        if new := {key: to for key, to in wanted.items() if to != getattr(view.study, key)}:
            writer.append("study", "", new)
    office.fits.refresh(writer.view)


def list_studies(office: Office) -> list[Json]:
    log = office.store.log
    return [
        {
            "id": study_id,
            "name": log.latest_field(study_id, "name"),
            "protocol": protocol,
            "closed": bool(log.latest_field(study_id, "closed")),
        }
        for study_id, protocol in log.studies().items()
    ]


def describe_study(office: Office, actor: Actor, study_id: str) -> Json:
    with office.views.reading(study_id) as view:
        study, revision = view.study, view.revision
    return {
        "id": study.id,
        "name": study.name,
        "protocol": study.protocol,
        "settings": study.settings,
        "closed": study.closed,
        "revision": revision,
        "kit": view.protocol.kit(study),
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


def _replanned(view: StudyView, settings: Any, register: list[Any] | None) -> Json:
    study, protocol = view.study, view.protocol
    if not isinstance(settings, dict):
        raise InputError("not_an_object", "settings")
    settings = _settings(protocol, study.settings | settings)
    register = list(study.register) if register is None else _register(protocol, register)
    changed = {key for key, value in settings.items() if value != study.settings.get(key)}
    changed |= {"register"} if register != study.register else set()
    begun = bool(view.ledger.records)
    if begun and (locked := changed & protocol.locked):
        raise Conflict("plan_locked", names=", ".join(sorted(locked)))
    design = protocol.lay_out(settings, register)
    if begun and "register" not in changed:
        # Teams are working from the stored draws, which another numpy might not draw again.
        design = study.design
    return {"settings": settings, "register": register, "design": design}


def _assignments(office: Office, view: StudyView, wanted: Any) -> dict[str, list[str]]:
    if not isinstance(wanted, dict):
        raise InputError("not_an_object", "assignments")
    tablets = {tablet.id for tablet in office.store.tablets.of_study(view.study.id)}
    known = set(view.protocol.areas(view.study))
    for tablet_id, areas in wanted.items():
        if tablet_id not in tablets:
            raise InputError("no_such_tablet", "assignments")
        if not isinstance(areas, list):
            raise InputError("not_a_list", f"assignments.{tablet_id}")
        if not all(isinstance(area, str) and area in known for area in areas):
            raise InputError("no_such_area", f"assignments.{tablet_id}")
    return {tablet_id: sorted(set(areas)) for tablet_id, areas in wanted.items() if areas}
