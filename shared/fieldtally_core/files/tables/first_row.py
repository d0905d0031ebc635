"""Whether a row is a header or the first row of data, where its words do not tell."""

import re
from collections.abc import Collection, Sequence

from ..cell_text import is_missing
from .headers import Match

_LETTER = re.compile(r"[^\W\d_]")


def is_data(match: Match, numbered: Collection[int], below: Sequence[Sequence[str]]) -> bool | None:
    """None if nothing shows. `numbered` are the columns that the user gave by position."""
    alike = False
    for at, title in enumerate(match.headers):
        cells = [row[at].strip() for row in below if at < len(row) and not is_missing(row[at])]
        if is_missing(title) or title in cells:
            alike |= title in cells and at in numbered
        elif (at in match.positions.values() and at not in numbered) or (
            at in numbered and _has_letters(title) and cells and not any(map(_has_letters, cells))
        ):
            return False
        elif at in numbered and not _is_word(title):
            alike |= not _has_letters(title) or _shape(title) in map(_shape, cells)
    return alike or None


def _is_word(text: str) -> bool:
    return not any(map(str.isdigit, text))


def _has_letters(text: str) -> bool:
    return bool(_LETTER.search(text))


def _shape(text: str) -> str:
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d_]+", "a", text))
