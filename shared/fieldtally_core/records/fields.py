"""Strict marshmallow fields that load to plain JSON values and fail with stable codes.

Marshmallow's own are too lenient for field data: `Integer` turns 3.7 into 3 and `Float` reads text.
Each field's limits sit in its metadata, where the JSON Schema export and the forms find them.
"""

import datetime
import re
from collections.abc import Iterator, Sequence
from typing import Any, ClassVar, NoReturn

from marshmallow import Schema, ValidationError, fields

from .problems import InputError, Json, Problem

MAX_PROBLEMS = 20
_PRESENCE = {"required": "required", "null": "required"}
# Control characters break spreadsheets, and lone surrogates cannot be written as UTF-8.
_UNSTORABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def refuse(code: str, /, field: str = "_schema", **params: Any) -> NoReturn:
    """Fail a field, or from a `validates_schema` method, the field named."""
    raise ValidationError([Problem(code, params=params)], field)


class StrictSchema(Schema):
    error_messages: ClassVar[dict[str, str]] = {  # type: ignore[misc]
        "type": "not_an_object",
        "unknown": "unknown_field",
    }


def _options(options: Json, **keywords: Any) -> Json:
    metadata = {**keywords, **options.pop("metadata", {})}
    return {**options, "metadata": metadata, "error_messages": _PRESENCE}


def _bounded(value: Any, limits: Json) -> float:
    if type(value) not in (int, float) or value != value:
        refuse("not_a_number")
    if value < limits["minimum"]:
        refuse("too_small", minimum=limits["minimum"])
    if value > limits["maximum"]:
        refuse("too_large", maximum=limits["maximum"])
    return value  # type: ignore[no-any-return]


class Count(fields.Integer):
    """A whole number. 3.0 is 3."""

    def __init__(self, minimum: int = 0, maximum: int = 100_000, **options: Any) -> None:
        super().__init__(**_options(options, minimum=minimum, maximum=maximum))

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> int:
        if _bounded(value, self.metadata) % 1:  # type: ignore[arg-type]
            refuse("not_whole")
        return int(value)


class Measure(fields.Float):
    """A finite number."""

    def __init__(self, minimum: float, maximum: float, **options: Any) -> None:
        super().__init__(**_options(options, minimum=minimum, maximum=maximum))

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> float:
        return float(_bounded(value, self.metadata))  # type: ignore[arg-type]


class YesNo(fields.Boolean):
    def __init__(self, **options: Any) -> None:
        super().__init__(**_options(options))

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> bool:
        if type(value) is not bool:
            refuse("not_yes_or_no")
        return value


class Text(fields.String):
    def __init__(self, max_length: int = 200, **options: Any) -> None:
        super().__init__(**_options(options, maxLength=max_length))

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> str:
        if type(value) is not str:
            refuse("not_text")
        if len(value) > self.metadata["maxLength"]:
            refuse("too_long", maximum=self.metadata["maxLength"])
        if _UNSTORABLE.search(value):
            refuse("unreadable_character")
        return value


class Label(Text):
    """A name or number that identifies something: text, trimmed, never blank."""

    def __init__(self, max_length: int = 64, **options: Any) -> None:
        super().__init__(max_length, **_options(options, minLength=1))

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> str:
        return super()._deserialize(value).strip() or refuse("required")


class Choice(fields.String):
    def __init__(self, choices: Sequence[str], **options: Any) -> None:
        super().__init__(**_options(options, enum=list(choices)))

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> str:
        if value not in self.metadata["enum"]:
            refuse("not_a_choice", choices=", ".join(self.metadata["enum"]))
        return str(value)


class _Patterned(fields.String):
    pattern: ClassVar[re.Pattern[str]]
    code: ClassVar[str]
    format: ClassVar[str]

    def __init__(self, **options: Any) -> None:
        pattern = f"^{self.pattern.pattern}$"
        super().__init__(**_options(options, pattern=pattern, format=self.format))

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> str:
        if type(value) is not str or not self.pattern.fullmatch(value):
            refuse(self.code)
        try:
            return self._checked(value)
        except ValueError:
            refuse(self.code)

    def _checked(self, value: str) -> str:
        raise NotImplementedError


class RecordId(_Patterned):
    pattern = re.compile("[0-9a-fA-F]{8}(?:-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}")
    code, format = "not_an_id", "uuid"

    def _checked(self, value: str) -> str:
        return value.lower()


class Day(_Patterned):
    """A calendar date, kept as text so that no time zone can shift it."""

    pattern = re.compile("[12][0-9]{3}-[0-9]{2}-[0-9]{2}")
    code, format = "not_a_date", "date"

    def _checked(self, value: str) -> str:
        datetime.date.fromisoformat(value)
        return value


class Moment(_Patterned):
    """A time with its offset, kept as written."""

    pattern = re.compile(
        Day.pattern.pattern
        + r"T[0-9]{2}:[0-9]{2}:[0-9]{2}(?:\.[0-9]{1,9})?(?:Z|[+-][0-9]{2}:[0-9]{2})"
    )
    code, format = "not_a_time", "date-time"

    def _checked(self, value: str) -> str:
        datetime.datetime.fromisoformat(value)
        return value


class Part(fields.Nested):
    """A nested object."""

    def __init__(self, schema: type[Schema], **options: Any) -> None:
        super().__init__(schema, **_options(options))


class Items(fields.List[Any]):
    def __init__(self, item: fields.Field[Any], max_items: int, **options: Any) -> None:
        super().__init__(item, **_options(options, maxItems=max_items))

    def _deserialize(self, value: Any, *arguments: Any, **options: Any) -> list[Any]:
        if type(value) is not list:
            refuse("not_a_list")
        if len(value) > self.metadata["maxItems"]:
            refuse("too_many", maximum=self.metadata["maxItems"])
        return super()._deserialize(value, *arguments, **options)


class Unchecked(fields.Raw):
    """A value that another schema will check."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**_options(options))


def problems_in(messages: Any, path: str = "") -> Iterator[Problem]:
    """Marshmallow's nested messages as problems with dotted fields, such as `data.herd`."""
    if isinstance(messages, dict):
        for name, inner in messages.items():
            # An unknown field's name is the sender's own text.
            shown = _UNSTORABLE.sub("?", str(name)[:64])
            step = path if name == "_schema" else f"{path}.{shown}".lstrip(".")
            yield from problems_in(inner, step)
    elif isinstance(messages, list):
        for message in messages:
            yield from problems_in(message, path)
    elif isinstance(messages, Problem):
        yield Problem(messages.code, path, messages.params)
    else:
        yield Problem(messages, path)


def load(schema: Schema, raw: Any, path: str = "") -> Json:
    """Load one object. Raises `InputError` with what is wrong, under `path`."""
    try:
        loaded: Json = schema.load(raw)
    except ValidationError as error:
        raise InputError.of(list(problems_in(error.messages, path))[:MAX_PROBLEMS]) from None
    return loaded
