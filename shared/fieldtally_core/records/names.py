"""What two ways of typing one name or number share. Records keep what was typed; these match it.

`client_pwa` holds the same rules to `shared/contract/vectors/names.json`.
"""

import re
import unicodedata

# Keyboards and word processors choose among these without asking.
_ALIKE = str.maketrans(
    "\u2010\u2011\u2012\u2013\u2014\u2015\u2212\u2018\u2019\u02bc\u00b4\u201c\u201d"
    "\u066b\u3002\u066c\u06cc\u06a9",
    "-------''''\"\".. \u064a\u0643",
)
# Besides format characters: the grapheme joiner, the Arabic filler and variation selectors.
_UNSEEN = re.compile("[\u034f\u0640\ufe00-\ufe0f]")
_DIGIT = re.compile(r"\d")
_IGNORED_BY_SEARCH = re.compile("[\u0300-\u036f\u064b-\u065f '-]")


def plain_text(text: str) -> str:
    """In one Unicode form, with digits 0 to 9, single spaces and nothing invisible. Case is kept.

    >>> plain_text(" ＦＲ\u00a0٤٨١٥١٦\u200f")
    'FR 481516'
    """
    if not text.isascii():
        seen = "".join(sign for sign in text if unicodedata.category(sign) != "Cf")
        # Before, as normalising splits an acute accent in two; and after, as it yields dashes.
        text = unicodedata.normalize("NFKC", _UNSEEN.sub("", seen).translate(_ALIKE))
        text = _DIGIT.sub(lambda digit: str(int(digit[0])), text.translate(_ALIKE))
    return " ".join(text.split())


def name_key(text: str) -> str:
    """`plain_text` in lower case. Accents count: they can tell two villages apart.

    >>> name_key("SE\u0301NO  2") == name_key("Séno ٢")
    True
    """
    # JavaScript has no `casefold`. By way of capitals, ß is ss in both languages.
    return unicodedata.normalize("NFC", plain_text(text).lower().upper().lower())


def search_key(text: str) -> str:
    """As a search compares it: `name_key` without accents, spaces, hyphens or apostrophes.

    >>> search_key("L’Haÿ-les-Roses")
    'lhaylesroses'
    """
    letters = unicodedata.normalize("NFD", name_key(text))
    return _IGNORED_BY_SEARCH.sub("", letters).replace("œ", "oe").replace("ς", "σ")
