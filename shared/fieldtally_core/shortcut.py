"""Loads a valid object through its schema's own fields and rules, without `Schema.load`.

Most of `Schema.load`'s time goes on gathering errors, and nearly every record has none. Anything
unusual, in the object or in the schema, goes the long way.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

from marshmallow import RAISE, Schema, ValidationError, missing
from marshmallow.decorators import VALIDATES_SCHEMA

from .fields import load
from .problems import Json

_PLAIN_RULE = {"pass_original": False, "skip_on_field_errors": True}


def load_quickly(schema: Schema, raw: Any, path: str = "") -> Json:
    """The same result, or the same `InputError`, as `fields.load`."""
    if type(raw) is dict and (shortcut := _shortcut(schema)):
        try:
            return shortcut(raw)
        except (ValidationError, KeyError):
            pass
    return load(schema, raw, path)


@cache
def _shortcut(schema: Schema) -> Callable[[Json], Json] | None:
    if not _is_plain(schema):
        return None
    rules = [getattr(schema, name) for name, *_ in schema._hooks[VALIDATES_SCHEMA]]
    names = frozenset(schema.load_fields)
    steps = [
        (name, f._deserialize, f.deserialize, f.required or f.load_default is not missing)
        for name, f in schema.load_fields.items()
    ]

    def shortcut(raw: Json) -> Json:
        if not names.issuperset(raw):
            raise KeyError
        loaded = {}
        for name, present, absent, always in steps:
            value = raw.get(name, missing)
            if value is not None and value is not missing:
                loaded[name] = present(value, name, raw)
            elif value is None or always:
                loaded[name] = absent(value)
        for rule in rules:
            rule(loaded)
        return loaded

    return shortcut


def _is_plain(schema: Schema) -> bool:
    hooks = ((tag, many, how) for tag, each in schema._hooks.items() for _, many, how in each)
    return (
        schema.unknown == RAISE
        and all(hook == (VALIDATES_SCHEMA, False, _PLAIN_RULE) for hook in hooks)
        and not any(
            field.validators
            or field.pre_load
            or field.post_load
            or field.data_key
            or field.attribute
            for field in schema.load_fields.values()
        )
    )
