"""A schema's values as the text in a form's box, and back."""

import re
from decimal import Decimal
from typing import Any

from marshmallow import fields, missing

from fieldtally_core.files.numbers import parse_number
from fieldtally_core.records.names import plain_text
from fieldtally_core.records.problems import InputError

from .words import language

Spec = fields.Field[Any]


def is_share(spec: Spec) -> bool:
    """A proportion, which people would rather read as a percentage, unless metadata says no."""
    limits = spec.metadata
    bounded = isinstance(spec, fields.Float) and limits["minimum"] >= 0 and limits["maximum"] <= 1
    return bool(limits.get("share", bounded))


def to_text(spec: Spec, value: Any) -> str:
    """`value` may be of the wrong type, in a record that was refused."""
    if value is missing or value is None or isinstance(value, dict):
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        inner = spec.inner if isinstance(spec, fields.List) else spec
        return ("; " if isinstance(inner, fields.Float) else ", ").join(
            to_text(inner, one) for one in value
        )
    if isinstance(value, str):
        return value
    french, exact = language().language == "fr", Decimal(repr(value))
    if is_share(spec):
        return _digits(exact.scaleb(2), french) + ("\u202f%" if french else "%")
    return _digits(exact, french)


def from_text(spec: Spec, text: str) -> Any:
    """Raises `InputError` for a number that cannot be read. The schema checks the rest."""
    if isinstance(spec, fields.List):
        parts = re.split(_separator(spec.inner), text)
        return [from_text(spec.inner, part.strip()) for part in parts if part.strip()]
    if isinstance(spec, fields.Boolean):
        return {"yes": True, "no": False}.get(text, text)
    if not isinstance(spec, fields.Number):
        return text
    if is_share(spec) and text.endswith("%"):
        return float(Decimal(repr(_number(text[:-1]))).scaleb(-2))
    number = _number(text)
    if is_share(spec) and number > 1:
        raise InputError("percent_sign_missing", number=number)
    return number


def _number(text: str) -> float:
    # Only the likes of 1,500 are in doubt, and the page's language settles them.
    text = plain_text(text)
    return parse_number(text, "," if language().language == "fr" and "." not in text else ".")


def _digits(number: Decimal, french: bool) -> str:
    text = f"{number:f}"
    text = text.rstrip("0").removesuffix(".") if "." in text else text
    return text.replace(".", ",") if french else text


def _separator(inner: Spec) -> str:
    if isinstance(inner, fields.Float):
        return r";|,?\s+"
    return r"[,;\s]" if isinstance(inner, fields.Number) else r"[,;\n]"
