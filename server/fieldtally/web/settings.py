"""Creating a study, changing its settings, and closing it."""

import json
import zlib
from collections.abc import Collection, Sequence
from dataclasses import replace

from flask import render_template, request, url_for

from fieldtally_core.protocol import Protocol, SettingsSchema
from fieldtally_core.records.fields import Label, StrictSchema
from fieldtally_core.records.problems import InputError, Json
from fieldtally_core.registry import PROTOCOL_NAMES

from ..base.errors import Conflict, status_of
from ..http.context import data_folder
from ..studies.setup import change_study, create_study, locked_names
from ..sync.late import take_in_late
from .blueprint import COORDINATOR, READERS, Pages, Reply, account, go_to, posted
from .forms import Form, blame, read_all
from .registers import example_text, known_protocol, sample, sent_register
from .rendering import study_page
from .stale_forms import merge_controls, shown
from .uploads import options_form
from .words import say

pages = Pages("settings")


class _NameSchema(StrictSchema):
    name = Label(200, required=True)


class StudyForm:
    """A study's name, settings and register."""

    def __init__(
        self,
        protocol: Protocol,
        name: str = "",
        settings: Json | None = None,
        locked: Collection[str] = (),
        register: Sequence[Json] = (),
    ) -> None:
        self.protocol = protocol
        self.name = Form(_NameSchema(), lambda _: ["pages.study.name"], {"name": name})
        self.settings = settings_form(protocol, settings, locked)
        self.options = options_form()
        self.register_locked = "register" in locked
        self.example = example_text(protocol)
        self.errors: list[str] | None = None
        """None unless it was refused."""
        self.stored: Json = {one.name: one.text for one in (*self.name, *self.settings)}
        self.stored["register"] = zlib.crc32(json.dumps(list(register)).encode())

    def read(self) -> Json:
        for form in (self.name, self.settings, self.options):
            form.fill(request.form)
        merge_controls((*self.name, *self.settings), self.stored)
        named, settings = read_all(self.name, self.settings)
        study = named | {"settings": settings}
        register = sent_register(self.protocol, self.options)
        if register is None:
            return study
        stored = self.stored["register"]
        if shown().get("register", stored) != stored:
            raise Conflict("register_changed_by_colleague")
        return study | {"register": register}

    def refuse(self, error: InputError) -> int:
        """Returns the status to answer with."""
        self.errors = blame(error, self.name, self.settings)
        return status_of(error)


def settings_form(
    protocol: Protocol, settings: Json | None = None, locked: Collection[str] = ()
) -> Form:
    """The protocol's own settings come first. A new study starts from those that it proposes."""
    if settings is None:
        specs = protocol.settings_schema.fields.items()
        settings = {
            n: spec.metadata["proposed"] for n, spec in specs if "proposed" in spec.metadata
        }
    form = Form(
        protocol.settings_schema,
        lambda name: [f"{protocol.name}.setting.{name}", f"pages.setting.{name}"],
        settings,
        prefix="settings.",
        locked=locked,
    )
    for name in sorted(SettingsSchema().fields, key=lambda name: name in ("approved_only", "seed")):
        form.controls[name] = form.controls.pop(name)
    # They have a page of their own.
    del form.controls["extra_fields"]
    return form


@pages.on("GET", "/new", allow=COORDINATOR)
def choose() -> Reply:
    return render_template("choose_protocol.html", protocols=PROTOCOL_NAMES)


@pages.on("GET POST", "/new/<protocol_name>", allow=COORDINATOR)
def create(protocol_name: str) -> Reply:
    form, status = StudyForm(known_protocol(protocol_name)), 200
    form.settings.fill(request.args, whole=False)
    if posted():
        try:
            study = {"register": [], **form.read()}
            study_id = create_study(data_folder(), account(), protocol=protocol_name, **study)
            return go_to(url_for("results.show", study_id=study_id), say("pages.study.created"))
        except InputError as error:
            status = form.refuse(error)
    return render_template("new_study.html", form=form), status


@pages.on("GET", "/studies/<study_id>/settings", allow=READERS)
def show(study_id: str) -> Reply:
    return _page(study_id, _form_of(study_id))


@pages.on("POST", "/studies/<study_id>/settings", allow=COORDINATOR)
def change(study_id: str) -> Reply:
    # Under the study's lock, so that nothing changes between the comparing and the saving.
    with data_folder().states.reading(study_id):
        return _change(study_id)


def _change(study_id: str) -> Reply:
    form = _form_of(study_id)
    # A page opened before the first record still sends what that has locked: say so, if it differs.
    for path, control in form.settings.controls.items():
        form.settings.controls[path] = replace(
            control, locked=control.locked and control.name not in request.form
        )
    try:
        change_study(data_folder(), account(), study_id, form.read())
    except InputError as error:
        status = form.refuse(error)
        return _page(study_id, form), status
    return go_to(url_for(".show", study_id=study_id), say("pages.settings.saved"))


@pages.on("POST", "/studies/<study_id>/<any(close, reopen):step>", allow=COORDINATOR)
def close_or_reopen(study_id: str, step: str) -> Reply:
    change_study(data_folder(), account(), study_id, {"closed": step == "close"})
    done = say(f"pages.study.{step}.done")
    if step == "reopen" and (count := take_in_late(data_folder(), study_id)):
        done += " " + say("pages.study.late", count=count)
    return go_to(url_for(".show", study_id=study_id), done)


def _form_of(study_id: str) -> StudyForm:
    with data_folder().states.reading(study_id) as state:
        locked = locked_names(state)
    return StudyForm(
        state.protocol, state.study.name, state.study.settings, locked, state.study.register
    )


def _page(study_id: str, form: StudyForm) -> str:
    with data_folder().states.reading(study_id) as state:
        register = state.study.register
    return study_page("settings.html", study_id, form=form, sample=sample(form.protocol, register))
