"""Keeping text from running as a formula in a spreadsheet, in a way that can be undone."""

import re

# Apostrophes before the sign count too, so that no two texts are escaped alike.
_RISKY = re.compile(r"'*(?:[\t\r\n]|\s*[=+\-@＝＋－＠])")


def escape(text: str) -> str:
    """
    >>> escape("=1+1"), escape("'t Veld")
    ("'=1+1", "'t Veld")
    """
    return f"'{text}" if _RISKY.match(text) else text


def unescape(text: str) -> str:
    return text[1:] if text.startswith("'") and _RISKY.match(text) else text
