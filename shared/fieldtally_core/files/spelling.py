"""What two spellings of one word share."""

import unicodedata

_SIGNS = str.maketrans({"œ": "oe", "°": "o", "%": "percent"})


def folded(text: str) -> str:
    """Without case, accents, spaces or punctuation.

    >>> folded("N° d’Élevage")
    'nodelevage'
    """
    letters = unicodedata.normalize("NFKD", text.casefold().translate(_SIGNS))
    return "".join(filter(str.isalnum, letters))
