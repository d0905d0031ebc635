"""A record's photos and the values of the study's own fields, on its page and in its forms."""

from typing import Any, NamedTuple

from flask import Response, request, url_for
from marshmallow import ValidationError

from fieldtally_core.protocol import Study
from fieldtally_core.records.extra import MAX_FIELDS, ExtraValues, fields_on, misfit, spec_of
from fieldtally_core.records.fields import StrictSchema
from fieldtally_core.records.problems import InputError, Json, Problem
from fieldtally_core.records.record import MAX_PHOTOS, SHA256

from ..http.context import data_folder
from ..studies.photos import photo_file, reduced, store_photo
from .blueprint import READERS, Pages, Reply
from .forms import Form
from .typed_values import from_text, to_text
from .values import value_text
from .words import say

pages = Pages("attachments")


class Photo(NamedTuple):
    name: str
    address: str | None
    """None until it arrives."""


@pages.on("GET", "/studies/<study_id>/photos/<sha256>", allow=READERS)
def photo(study_id: str, sha256: str) -> Reply:
    # Never cached: a browser would keep it after an erasure.
    return Response(photo_file(data_folder(), study_id, sha256).read_bytes(), mimetype="image/jpeg")


@pages.app_template_global()
def photos_of(study: Study, record: Json) -> list[Photo]:
    held = data_folder().store.photos
    return [
        Photo(
            name,
            url_for("attachments.photo", study_id=study.id, sha256=name)
            if held.has(study.id, name)
            else None,
        )
        for name in _photo_names(record)
    ]


@pages.app_template_global()
def extra_facts(study: Study, record: Json) -> list[tuple[str, str]]:
    """Each value with its label."""
    return list(_facts(study, record).values())


@pages.app_template_global()
def attached_differences(study: Study, before: Json, after: Json) -> list[tuple[str, str, str]]:
    """As `values.differences`."""
    old, new, nothing = _facts(study, before), _facts(study, after), ("", value_text("", None))
    changes = [
        (label, old.get(name, nothing)[1], new.get(name, nothing)[1])
        for name, (label, _) in (old | new).items()
        if old.get(name) != new.get(name)
    ]
    if (had := _photo_names(before)) != (has := _photo_names(after)):
        changes.append((say("review.photos"), str(len(had)), str(len(has))))
    return changes


def _facts(study: Study, record: Json) -> dict[str, tuple[str, str]]:
    declared = {field["name"]: field for field in _declared(study, record.get("kind"))}
    facts = {}
    for name, value in _extra(record).items():
        field = declared.get(name, {"label": name[:100], "type": "text"})
        shown = value_text("observed_on" if field["type"] == "date" else "", value)
        facts[name] = (
            field["label"],
            value if field["type"] == "text" and type(value) is str else shown,
        )
    return facts


def _declared(study: Study, kind: Any) -> list[Json]:
    return fields_on(study.settings.get("extra_fields", ()), kind)


def _extra(record: Json) -> Json:
    """A refused record's may be anything."""
    extra = record.get("extra")
    return dict(list(extra.items())[:MAX_FIELDS]) if isinstance(extra, dict) else {}


def _photo_names(record: Json) -> list[str]:
    photos = record.get("photos")
    names = photos[:MAX_PHOTOS] if isinstance(photos, list) else []
    return [name.lower() for name in names if isinstance(name, str) and SHA256.fullmatch(name)]


def _storable(name: str, value: Any) -> bool:
    try:
        return bool(ExtraValues().deserialize({name: value}))
    except ValidationError:
        return False


class ExtraForm(Form):
    """A value that a correction leaves as it was is kept, whether or not it still fits."""

    def __init__(self, study: Study, kind: str, original: Json) -> None:
        self._sent, self._corrects = _extra(original), "id" in original
        self._before = {name: one for name, one in self._sent.items() if _storable(name, one)}
        self._fields = {field["name"]: field for field in _declared(study, kind)}
        super().__init__(StrictSchema(), lambda _: [])
        for name, field in self._fields.items():
            self._add(name, field)

    def _add(self, name: str, field: Json) -> None:
        required = bool(field.get("required")) and not self._corrects
        spec = spec_of(field, required=required, metadata={"share": False, "verbatim": True})
        schema = StrictSchema.from_dict({"value": spec})()
        start = {"value": self._sent[name]} if name in self._sent else {}
        [control] = Form(schema, lambda _: [name], start)
        control.name, control.label = f"extra.{name}", field["label"]
        self.controls[name] = control

    def read(self) -> Json:
        values, problems = dict(self._before), []
        for name, control in self.controls.items():
            if (
                self._corrects
                and control.text == to_text(control.spec, self._before.get(name)).strip()
            ):
                continue
            field = self._fields[name]
            values.pop(name, None)
            try:
                if control.text:
                    values[name] = from_text(control.spec, control.text)
                    problem = misfit(field, values[name])
                else:
                    problem = Problem("required") if field.get("required") else None
            except InputError as error:
                problem = error.problems[0]
            if problem:
                problems.append(Problem(problem.code, control.name, problem.params))
            elif name in values:
                values[name] = control.spec.deserialize(values[name])
        if problems:
            raise InputError.of(problems)
        return values


class Attached:
    """What a record's form holds beside its data."""

    def __init__(self, study: Study, kind: str, original: Json) -> None:
        self._study, self._original = study, original
        self.extra = ExtraForm(study, kind, original)
        self.photos = photos_of(study, original)
        self._new: dict[str, bytes] = {}

    def parts(self, extra: Json) -> Json:
        """For the record. A part that it left out would be taken from the original."""
        self._new = dict(reduced(file.read()) for file in request.files.getlist("photos") if file)
        removed = request.form.getlist("removed_photo")
        kept = [photo.name for photo in self.photos if photo.name not in removed]
        photos = list(dict.fromkeys([*kept, *self._new]))
        if len(photos) > MAX_PHOTOS:
            raise InputError("too_many_photos", "photos", maximum=MAX_PHOTOS)
        parts = {"extra": extra, "photos": photos}
        return {name: part for name, part in parts.items() if part or self._original.get(name)}

    def store_photos(self) -> None:
        """Once the record is stored: a photo that none names could never be erased."""
        for name, content in self._new.items():
            store_photo(data_folder(), self._study.id, name, content)

    @property
    def photos_lost(self) -> bool:
        """A browser cannot be made to show the files of a refused form again."""
        return any(request.files.getlist("photos"))
