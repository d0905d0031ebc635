"""Correcting a record, mending a refused one, and entering a ruling or a record from paper."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from flask import request

from fieldtally_core.fields import Day, Label, StrictSchema, Text, load
from fieldtally_core.problems import InputError, Json
from fieldtally_core.protocol import Protocol
from fieldtally_core.records import LocationSchema

from .. import clock
from ..errors import NotFound, status_of
from ..http.context import office
from ..triage import edits
from ..triage.items import Item
from .blueprint import COORDINATOR, Pages, Reply, account, posted
from .forms import Form, blame
from .rendering import reading, study_page
from .review import as_seen, carry_out
from .words import first_known, say

pages = Pages("record_forms")


class _EnvelopeSchema(StrictSchema):
    observed_on = Day(required=True)
    observer = Text(100)
    note = Text(2000, metadata={"lines": True})


class _ReasonSchema(StrictSchema):
    reason = Label(2000, metadata={"lines": True}, required=True)


class RecordForm:
    def __init__(self, protocol: Protocol, kind: str, original: Json, *, with_reason: bool) -> None:
        if kind not in protocol.own_kinds:
            raise NotFound("not_found")
        self.kind, self._original = kind, original
        self.ruling = protocol.kinds[kind].ruling
        self.data = Form(
            protocol.kinds[kind].schema, _keys, _object(original.get("data")), prefix="data."
        )
        self.envelope = Form(
            _EnvelopeSchema(), _keys, original, omit=["observer"] if self.ruling else []
        )
        self.why = Form(
            _ReasonSchema(),
            lambda _: ["review.correct.reason"],
            omit=[] if with_reason else ["reason"],
        )
        self.errors: list[str] | None = None

    @property
    def parts(self) -> tuple[Form, ...]:
        return self.data, self.envelope, self.why

    def read(self) -> Json:
        for part in self.parts:
            part.fill(request.form)
        data, envelope = self.data.read(), self.envelope.read()
        record = edits.new_record(self.kind, envelope["observed_on"], data) | envelope
        with suppress(InputError):
            record["location"] = load(LocationSchema(), self._original.get("location"))
        return record


@pages.on("GET POST", "/studies/<study_id>/records/<subject>/correct", allow=COORDINATOR)
def correct(study_id: str, subject: str) -> Reply:
    with reading(study_id) as study:
        protocol, item = study.view.protocol, study.item(subject)
    seen = as_seen(study_id, subject) if posted() else item
    form = RecordForm(protocol, str(item.record.get("kind")), item.record, with_reason=True)
    if item.state == "refused" and not posted():
        blame(InputError.of(item.problems), *form.parts)

    def act() -> str:
        record = form.read()
        return edits.correct(office(), account(), study_id, seen, record, form.why.read()["reason"])

    return _serve(study_id, form, act, "review.done.correct", item=seen)


@pages.on("GET POST", "/studies/<study_id>/new/<kind>", allow=COORDINATOR)
def enter(study_id: str, kind: str) -> Reply:
    """`about` names the record in hand, from which a ruling is prefilled."""
    with reading(study_id) as study:
        protocol, about = study.view.protocol, request.args.get("about")
        data = prefilled(protocol, kind, study.item(about)) if about else {}
    start = {"observed_on": clock.now()[:10], "data": data}
    form = RecordForm(protocol, kind, start, with_reason=False)
    return _serve(
        study_id,
        form,
        lambda: edits.enter(office(), account(), study_id, form.read()),
        "review.done.enter",
        item=None,
    )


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
    study_id: str, form: RecordForm, act: Callable[[], str], done: str, **context: Any
) -> Reply:
    status = 200
    if posted():
        try:
            return carry_out(study_id, act, say(done))
        except InputError as error:
            form.errors, status = blame(error, *form.parts), status_of(error)
    return study_page("record_form.html", study_id, form=form, **context), status


def _keys(name: str) -> list[str]:
    return [f"field.{name}"]


def _object(value: Any) -> Json:
    return value if isinstance(value, dict) else {}
