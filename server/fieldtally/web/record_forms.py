"""Correcting a record, mending a refused one, and entering a ruling or a record from paper."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from flask import flash, request, url_for

from fieldtally_core.protocol import Protocol, Study
from fieldtally_core.records.fields import Day, Label, StrictSchema, Text, load
from fieldtally_core.records.problems import InputError, Json
from fieldtally_core.records.record import LocationSchema

from ..base import clock
from ..base.errors import NotFound, status_of
from ..http.context import data_folder, reading
from ..review import edits
from ..review.items import Item
from .attachment_forms import Attached
from .blueprint import COORDINATOR, Pages, Reply, account, posted
from .forms import Form, blame, read_all
from .rendering import study_page
from .review import as_seen, carry_out
from .uploads import carried_files
from .words import first_known, language, say

pages = Pages("record_forms")

_MOST_SUGGESTIONS = 2500
_KEPT_FOR_THE_NEXT = ("observed_on", "observer")


class _EnvelopeSchema(StrictSchema):
    observed_on = Day(required=True)
    observer = Text(100)
    note = Text(2000, metadata={"lines": True})


class _ReasonSchema(StrictSchema):
    reason = Label(2000, metadata={"lines": True}, required=True)


class RecordForm:
    def __init__(
        self, study: Study, protocol: Protocol, kind: str, original: Json, *, with_reason: bool
    ) -> None:
        if kind not in protocol.own_kinds:
            raise NotFound("not_found")
        self.kind, self._original = kind, original
        self.ruling = protocol.kinds[kind].ruling
        self.data = Form(
            protocol.kinds[kind].schema, _keys, _object(original.get("data")), prefix="data."
        )
        self.attached = Attached(study, kind, original)
        self.envelope = Form(
            _EnvelopeSchema(), _keys, original, omit=["observer"] if self.ruling else []
        )
        self.why = Form(
            _ReasonSchema() if with_reason else StrictSchema(), lambda _: ["review.correct.reason"]
        )
        self.errors: list[str] | None = None

    @property
    def parts(self) -> tuple[Form, ...]:
        return self.data, self.attached.extra, self.envelope, self.why

    @property
    def takes_a_file(self) -> bool:
        return any(control.widget == "file" for control in self.data)

    def read(self) -> tuple[Json, str]:
        """The record, and the reason for it."""
        typed = request.form.to_dict() | carried_files("data.")
        for file in (file for name, file in request.files.items() if name.startswith("data.")):
            typed["data.file_name"] = typed.get("data.file_name") or file.filename or ""
        for part in self.parts:
            part.fill(typed)
        data, extra, envelope, why = read_all(*self.parts)
        record = edits.new_record(self.kind, envelope["observed_on"], data) | envelope
        record |= self.attached.parts(extra)
        with suppress(InputError):
            record["location"] = load(LocationSchema(), self._original.get("location"))
        return record, why.get("reason", "")


@pages.on("GET POST", "/studies/<study_id>/records/<subject>/correct", allow=COORDINATOR)
def correct(study_id: str, subject: str) -> Reply:
    with reading(study_id) as study:
        protocol, item = study.state.protocol, study.item(subject)
    seen = as_seen(study_id, subject) if posted() else item
    form = RecordForm(
        study.state.study, protocol, str(item.record.get("kind")), item.record, with_reason=True
    )
    if item.state == "refused" and not posted():
        blame(InputError.of(item.problems), *form.parts)

    def act() -> str:
        return edits.correct(data_folder(), account(), study_id, seen, *form.read())

    return _serve(study_id, form, act, "review.done.correct", item=seen)


@pages.on("GET POST", "/studies/<study_id>/new/<kind>", allow=COORDINATOR)
def enter(study_id: str, kind: str) -> Reply:
    """`about` names the record in hand, from which a ruling is prefilled."""
    with reading(study_id) as study:
        protocol, about = study.state.protocol, request.args.get("about")
        data = prefilled(protocol, kind, study.item(about)) if about else {}
    start = {"observed_on": clock.now()[:10], "data": data}
    form = RecordForm(study.state.study, protocol, kind, start, with_reason=False)
    form.envelope.fill(request.args, whole=False)

    def act() -> str | None:
        record_id = edits.enter(data_folder(), account(), study_id, form.read()[0])
        with reading(study_id) as study:
            # Approved as it is, it will not come up in the queue: its flags must be seen now.
            flagged = study.item(record_id).problems
        # Every sheet of a past season is far from today: say so, and go on to the next.
        if "another" not in request.form or any(one.code != "far_from_entry" for one in flagged):
            return record_id
        for doubt in flagged:
            flash(doubt.message(language()))
        return None

    kept: Json = {name: request.form.get(name) or None for name in _KEPT_FOR_THE_NEXT}
    another = url_for(".enter", study_id=study_id, kind=kind, **kept)
    return _serve(study_id, form, act, "review.done.enter", another, item=None)


@pages.app_template_global()
def prefilled(protocol: Protocol, kind: str, item: Item) -> Json:
    """What a new record of this kind takes from another's data and flags.

    A field takes the value of its own name, or of the one in its `prefill` metadata.
    """
    values: Json = {}
    known = {name: one for flag in item.problems for name, one in flag.params.items()}
    known |= _object(item.record.get("data"))
    for name, spec in protocol.kinds[kind].schema.fields.items() if kind in protocol.kinds else ():
        if (value := known.get(spec.metadata.get("prefill", name))) is not None:
            values[name] = (
                value if "enum" in spec.metadata else first_known(f"choice.{name}.{value}") or value
            )
    return values


def _serve(
    study_id: str,
    form: RecordForm,
    act: Callable[[], str | None],
    done: str,
    onward: str = "",
    **context: Any,
) -> Reply:
    def act_with_photos() -> str | None:
        record_id = act()
        form.attached.store_photos()
        return record_id

    status = 200
    if posted():
        try:
            return carry_out(study_id, act_with_photos, say(done), onward)
        except InputError as error:
            form.errors, status = blame(error, *form.parts), status_of(error)
    _suggest_from_register(study_id, form.data)
    return study_page("record_form.html", study_id, form=form, **context), status


def _suggest_from_register(study_id: str, form: Form) -> None:
    with data_folder().states.reading(study_id) as state:
        key, register = state.protocol.register_key, state.study.register
    if key in form.controls and len(register) <= _MOST_SUGGESTIONS:
        form.controls[key].suggestions = [row[key] for row in register]


def _keys(name: str) -> list[str]:
    return [f"field.{name}"]


def _object(value: Any) -> Json:
    return value if isinstance(value, dict) else {}
