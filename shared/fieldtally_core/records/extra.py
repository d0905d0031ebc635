"""A study's own fields. They can change while records are queued, so a misfit only flags."""

import re
import sys
from collections.abc import Sequence
from typing import Any

from marshmallow import ValidationError, fields, validates_schema

from .fields import (
    Choice,
    Count,
    Day,
    Items,
    Label,
    Measure,
    Part,
    StrictSchema,
    Text,
    Unchecked,
    YesNo,
    problems_in,
    refuse,
)
from .problems import Json, Problem

TYPES = ("text", "number", "integer", "choice", "yes_no", "date")
MAX_FIELDS = 100
MAX_TEXT = 2000
_LARGEST = 2**53 - 1
"""The last whole number that a browser holds exactly."""
_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,39}")
_TEXT = Text(MAX_TEXT)
_ANY_NUMBER = Measure(-sys.float_info.max, sys.float_info.max)


class ExtraValues(Unchecked):
    """A record's `extra`: plain values by name, whatever the study's fields are now."""

    def __init__(self, **options: Any) -> None:
        super().__init__(metadata={"type": "object"}, **options)

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> Json:
        if not isinstance(value, dict):
            refuse("not_an_object")
        if len(value) > MAX_FIELDS:
            refuse("too_many", maximum=MAX_FIELDS)
        for name, one in value.items():
            try:
                Text(64).deserialize(name)
                if one is not None and not isinstance(one, bool):
                    (_ANY_NUMBER if isinstance(one, int | float) else _TEXT).deserialize(one)
            except ValidationError as error:
                raise ValidationError({name: error.messages}) from None
        return {name: one for name, one in value.items() if one not in (None, "")}


class ExtraFieldSchema(StrictSchema):
    name = Label(40, required=True)
    label = Label(100, required=True)
    type = Choice(TYPES, required=True)
    kind = Label(allow_none=True)
    """The kind of record that it is on; with none, every kind."""
    required = YesNo()
    minimum = Unchecked(allow_none=True)
    maximum = Unchecked(allow_none=True)
    choices = Items(Label(100), 200)

    @validates_schema
    def _consistent(self, field: Json, **_: Any) -> None:
        if not _NAME.fullmatch(field["name"]):
            refuse("extra_name", "name")
        if field["type"] == "choice" and not field.get("choices"):
            refuse("required", "choices")
        if field["type"] != "choice" and field.get("choices"):
            refuse("extra_has_no_choices", "choices")
        bounds = {end: field[end] for end in ("minimum", "maximum") if field.get(end) is not None}
        for end, bound in bounds.items():
            if field["type"] not in ("number", "integer", "date"):
                refuse("extra_has_no_range", end)
            if problem := misfit({"type": field["type"]}, bound):
                refuse(problem.code, end, **problem.params)
        if len(bounds) == 2 and bounds["minimum"] > bounds["maximum"]:
            refuse("too_small", "maximum", minimum=bounds["minimum"])


class ExtraFields(Items):
    """The setting. Kinds may share a name, and so a column, but no record gets one twice."""

    def __init__(self) -> None:
        super().__init__(Part(ExtraFieldSchema), MAX_FIELDS)

    def _deserialize(self, value: Any, *arguments: Any, **options: Any) -> list[Any]:
        listed = super()._deserialize(value, *arguments, **options)
        for at, field in enumerate(listed):
            earlier = listed[:at]
            rivals = fields_on(earlier, field["kind"]) if field.get("kind") else earlier
            if any(other["name"].lower() == field["name"].lower() for other in rivals):
                refuse("extra_name_taken", name=field["name"])
        return listed


def fields_on(declared: Sequence[Json], kind: str) -> list[Json]:
    return [field for field in declared if field.get("kind") in (None, kind)]


def spec_of(field: Json, **options: Any) -> fields.Field[Any]:
    """A marshmallow field that takes its values, for forms and tables."""
    low, high = field.get("minimum"), field.get("maximum")
    match field["type"]:
        case "number" | "integer":
            limits = -_LARGEST if low is None else low, _LARGEST if high is None else high
            return (Measure if field["type"] == "number" else Count)(*limits, **options)
        case "choice":
            return Choice(field["choices"], **options)
        case "yes_no":
            return YesNo(**options)
        case "date":
            return Day(**options)
    return Text(MAX_TEXT, **options)


def misfit(field: Json, value: Any, spec: fields.Field[Any] | None = None) -> Problem | None:
    """`spec` spares making the field's again."""
    try:
        (spec or spec_of(field)).deserialize(value)
    except ValidationError as error:
        return next(problems_in(error.messages))
    if field["type"] == "date" and value < (field.get("minimum") or value):
        return Problem("extra_too_early", params={"day": field["minimum"]})
    if field["type"] == "date" and value > (field.get("maximum") or value):
        return Problem("extra_too_late", params={"day": field["maximum"]})
    return None
