"""What a cell's text means, apart from what typing and spreadsheets add to it."""

import re
import unicodedata

from ..records.names import name_key
from .formulas import unescape
from .spelling import folded

NOT_AVAILABLE = {"na", "n/a", "#n/a", "n.a.", "nan", "null", "\\n"}
NO_VALUE = NOT_AVAILABLE | {"-", "--", "–", "—", ".", "?", "none", "nd", "n.d.", "n/d"}
"""The others can be a name, but never a number or a date."""

_KEPT_AS_TEXT = re.compile(r'="([^"]*)"|\'([0-9]+)')
_WHOLE_WITH_ZEROS = re.compile(r"([0-9]+)[.,]0+")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u202a\u202c\u2060\ufeff")) | {0xA0: " "}
_SIGNED = re.compile(r"[0-9?+<>]|-$")


def is_missing(cell: object) -> bool:
    """Blank, or a word for no value such as `NA`."""
    text = tidy(str(cell)).casefold()
    return not text or text in NO_VALUE


def tidy(text: str) -> str:
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    text = text.strip()
    if kept := _KEPT_AS_TEXT.fullmatch(text):
        return (kept[1] or kept[2] or "").strip()
    return unescape(text).replace("\r\n", "\n")


def cell_key(cell: object) -> str:
    """Whatever its case, spacing and Unicode form."""
    return name_key(tidy(str(cell)[:200]))


def choice_key(text: str) -> str:
    """What the spellings of one choice share. Signs matter in `-1`, `<1`, `1.5`, `A+` and `F?`."""
    if whole := _WHOLE_WITH_ZEROS.fullmatch(text):
        return whole[1]
    return text.casefold() if _SIGNED.search(text) else folded(text) or text
