"""What two spellings of one word share, and what a spreadsheet makes of a long number."""

import re
import unicodedata

_SIGNS = str.maketrans({"œ": "oe", "°": "o", "%": "percent"})
_DIGIT = re.compile(r"\d")
_MARKS = str.maketrans("\u066b\u066c\uff0e\uff0c\uff0d\uff0f", ". .,-/")
# A spreadsheet always writes the exponent's sign, so `1E4110` is a name.
_SCIENTIFIC = re.compile(r"[0-9]+(?:[.,][0-9]+)?E[+-][0-9]+", re.IGNORECASE)


def folded(text: str) -> str:
    """Without case, accents, spaces or punctuation.

    >>> folded("N° d’Élevage")
    'nodelevage'
    """
    letters = unicodedata.normalize("NFKD", plain_digits(text).casefold().translate(_SIGNS))
    return "".join(filter(str.isalnum, letters))


def plain_digits(text: str) -> str:
    """With the digits of any script as 0 to 9. Unlike NFKC, it does not make 102 of `10²`.

    >>> plain_digits("٤٢٫٥")
    '42.5'
    """
    return text if text.isascii() else _DIGIT.sub(lambda d: str(int(d[0])), text).translate(_MARKS)


def is_spoilt(name: str) -> bool:
    """Whether a spreadsheet has rounded a tag or a herd's number, as in `7.10E+06`."""
    return bool(_SCIENTIFIC.fullmatch(name))
