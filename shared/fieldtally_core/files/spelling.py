"""What two spellings of one word share, and what a spreadsheet makes of a long number."""

import re
import unicodedata

_SIGNS = str.maketrans({"œ": "oe", "°": "o", "%": "percent"})
# A spreadsheet always writes the exponent's sign, so `1E4110` is a name.
_SCIENTIFIC = re.compile(r"[0-9]+(?:[.,][0-9]+)?E[+-][0-9]+", re.IGNORECASE)


def folded(text: str) -> str:
    """Without case, accents, spaces or punctuation.

    >>> folded("N° d’Élevage")
    'nodelevage'
    """
    letters = unicodedata.normalize("NFKD", text.casefold().translate(_SIGNS))
    return "".join(filter(str.isalnum, letters))


def is_spoilt(name: str) -> bool:
    """Whether a spreadsheet has rounded a tag or a herd's number, as in `7.10E+06`."""
    return bool(_SCIENTIFIC.fullmatch(name))
