"""Numbers as people and spreadsheets write them."""

import math
import re
from collections.abc import Iterable
from typing import Literal

from ..records.problems import InputError

DecimalMark = Literal[".", ","]

MINUS_SIGNS = "−–"
"""Besides the hyphen."""

_OTHER: dict[str, DecimalMark] = {".": ",", ",": "."}
_PLAIN = str.maketrans(f"{MINUS_SIGNS}\xa0\u202f\u2009’'", "--     ")
_FORMS: dict[DecimalMark, re.Pattern[str]] = {
    mark: re.compile(
        rf"[+-]?(?=[{mark}]?[0-9])"
        rf"(?:[0-9]*|[1-9][0-9]{{0,2}}([ {other}])[0-9]{{3}}(?:\1[0-9]{{3}})*)"
        rf"(?:[{mark}][0-9]*)?(?:[eE][+-]?[0-9]{{1,3}})?"
    )
    for other, mark in _OTHER.items()
}
_MAX_LENGTH = 40


def _readings(text: str) -> dict[DecimalMark, float]:
    """The text's value under each decimal mark that can read it."""
    if len(text) > _MAX_LENGTH:
        return {}
    text = text.translate(_PLAIN).strip()
    return {
        mark: float(text.replace(" ", "").replace(_OTHER[mark], "").replace(mark, "."))
        for mark, form in _FORMS.items()
        if form.fullmatch(text)
    }


def marks_shown(texts: Iterable[str]) -> set[DecimalMark]:
    """The decimal marks that some text proves: `1,5` does, `1,500` does not."""
    shown: set[DecimalMark] = set()
    for text in texts:
        if ("," in text or "." in text) and len(readings := _readings(text)) == 1:
            shown.update(readings)
    return shown


def parse_number(text: str, mark: DecimalMark | None = None) -> float:
    """Read `1,5`, `1.5`, `1 234,5` or `1.234,5`. `mark` settles only what is like `1,234`.

    Raises `InputError`.
    """
    readings = _readings(text)
    if not readings or not all(map(math.isfinite, readings.values())):
        raise InputError("not_a_number")
    if mark in readings:
        return readings[mark]
    if len(set(readings.values())) > 1:
        small, large = sorted(readings.values())
        raise InputError("number_ambiguous", small=small, large=large)
    return next(iter(readings.values()))
