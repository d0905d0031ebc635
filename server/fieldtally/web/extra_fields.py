"""Adding, changing and removing a study's own fields."""

import re
import unicodedata
from contextlib import suppress
from typing import Any

from flask import request, url_for

from fieldtally_core.records.extra import TYPES, ExtraFieldSchema, spec_of
from fieldtally_core.records.fields import Choice, Label, StrictSchema, Text, YesNo, load
from fieldtally_core.records.problems import InputError, Json

from ..base.errors import NotFound, status_of
from ..http.context import data_folder
from ..state import StudyState
from ..studies.setup import change_study
from .blueprint import COORDINATOR, Pages, Reply, account, go_to, posted
from .forms import Form, blame
from .rendering import study_page
from .stale_forms import merge_controls
from .typed_values import from_text, to_text
from .words import say

pages = Pages("extra_fields")

_NUMBER = spec_of({"type": "number"})
_ENDS = ("minimum", "maximum")


@pages.on("GET POST", "/studies/<study_id>/fields", allow=COORDINATOR)
def edit(study_id: str) -> Reply:
    """`name` and `kind` in the address say which field; with neither, a new one."""
    status, errors = 200, None
    # Under the study's lock, so that a colleague's change to another field is not undone.
    with data_folder().states.reading(study_id) as state:
        declared = list(state.study.settings.get("extra_fields", ()))
        at = _place(declared) if "name" in request.args else len(declared)
        old = declared[at] if at < len(declared) else None
        form = _form(state, old)
        stored = {control.name: control.text for control in form}
        if posted():
            form.fill(request.form)
            try:
                merge_controls(form, stored)
                removed = "remove" in request.form
                declared[at : at + 1] = [] if removed else [_field(form.read(), declared)]
                changes = {"settings": {"extra_fields": declared}}
                change_study(data_folder(), account(), study_id, changes)
                done = say("pages.fields.removed" if removed else "pages.fields.saved")
                return go_to(url_for("settings.show", study_id=study_id, _anchor="fields"), done)
            except InputError as error:
                errors, status = blame(error, form), status_of(error)
    return study_page(
        "extra_field.html", study_id, form=form, old=old, stored=stored, errors=errors
    ), status


def _place(declared: list[Json]) -> int:
    wanted = request.args["name"], request.args.get("kind")
    for at, field in enumerate(declared):
        if (field["name"], field.get("kind")) == wanted:
            return at
    raise NotFound("not_found")


def _form(state: StudyState, old: Json | None) -> Form:
    kinds = list(state.protocol.own_kinds)
    schema = StrictSchema.from_dict(
        {
            "label": Label(100, required=True),
            "name": Text(40),
            # One that the API put on every kind may stay so.
            "kind": Choice(kinds, required=not old or bool(old.get("kind"))),
            "type": Choice(TYPES, required=True),
            "minimum": Text(40),
            "maximum": Text(40),
            "choices": Text(2000, metadata={"lines": True}),
            "required": YesNo(load_default=False),
        }
    )
    shown = dict(old or {"kind": kinds[0], "type": "text"})
    shown |= {end: to_text(_NUMBER, shown.get(end)) for end in _ENDS}
    shown["choices"] = "\n".join(shown.get("choices", ()))
    filled = {name: value for name, value in shown.items() if value}
    # Records hold their values by name.
    locked = ["name"] if old else []
    return Form(schema(), lambda name: [f"pages.fields.{name}"], filled, locked=locked)


def _field(typed: Json, declared: list[Json]) -> Json:
    field = {name: value for name, value in typed.items() if value}
    field.setdefault("name", _name_for(field["label"], field.get("kind"), declared))
    if "choices" in field:
        lines = (line.strip() for line in field["choices"].splitlines())
        field["choices"] = list(dict.fromkeys(filter(None, lines)))
    for end in field.keys() & _ENDS:
        if field["type"] != "date":
            field[end] = _number(field[end])
    return load(ExtraFieldSchema(), field)


def _number(text: str) -> Any:
    """Text that is no number stays text, for the schema to refuse."""
    with suppress(InputError):
        number = from_text(_NUMBER, text)
        return int(number) if number % 1 == 0 else number
    return text


def _name_for(label: str, kind: str | None, declared: list[Json]) -> str:
    plain = unicodedata.normalize("NFKD", label).encode("ascii", "ignore").decode().lower()
    stem = "_".join(re.findall("[a-z0-9]+", plain)).lstrip("0123456789_")[:36] or "field"
    taken = {one["name"].lower() for one in declared if one.get("kind") in (None, kind)}
    names = (stem, *(f"{stem}_{number}" for number in range(2, len(taken) + 2)))
    return next(name for name in names if name not in taken)
