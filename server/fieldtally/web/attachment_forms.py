"""The photos and the study's own fields in a record's form."""

from typing import Any

from flask import request
from marshmallow import ValidationError

from fieldtally_core.protocol import Study
from fieldtally_core.records.extra import ExtraValues, misfit, spec_of
from fieldtally_core.records.fields import StrictSchema
from fieldtally_core.records.problems import InputError, Json, Problem
from fieldtally_core.records.record import MAX_PHOTOS

from ..http.context import data_folder
from ..studies.photos import reduced, store_photo
from .attachments import declared_fields, extra_of, photos_of
from .forms import Form
from .typed_values import from_text, to_text


def _storable(name: str, value: Any) -> bool:
    try:
        return bool(ExtraValues().deserialize({name: value}))
    except ValidationError:
        return False


class ExtraForm(Form):
    """A value that a correction leaves as it was is kept, whether or not it still fits."""

    def __init__(self, study: Study, kind: str, original: Json) -> None:
        self._sent, self._corrects = extra_of(original), "id" in original
        self._before = {name: one for name, one in self._sent.items() if _storable(name, one)}
        self._fields = {field["name"]: field for field in declared_fields(study, kind)}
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
