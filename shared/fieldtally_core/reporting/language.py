"""The catalogue of messages that the tablet, the pages and the error codes share."""

import json
import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path

LANGUAGES = ("en", "fr")
MISSING = "—"

_PLACEHOLDER = re.compile(r"\{(\w+)\}")
_NARROW_SPACE = "\u202f"
_SMALLEST_P = 0.001


@cache
def catalogue(language: str) -> dict[str, str]:
    package = Path(__file__).parents[1]
    # A wheel holds the folder inside the package, a checkout beside it.
    folder = package / "locales" if (package / "locales").is_dir() else package.parent / "locales"
    messages: dict[str, str] = {}
    for file in sorted((folder / language).glob("*.json")):
        messages |= json.loads(file.read_text(encoding="utf-8"))
    return messages


@dataclass(frozen=True)
class Translator:
    """Words and numbers in one language.

    >>> Translator("fr").number(0.25, 2)
    '0,25'
    """

    language: str = "en"

    def __call__(self, key: str, /, **params: object) -> str:
        """The message for `key`, or for `key.one` where there is one and `count` is singular."""
        messages = catalogue(self.language)
        singular = (0, 1) if self.language == "fr" else (1,)
        if params.get("count") in singular and f"{key}.one" in messages:
            key = f"{key}.one"
        return _PLACEHOLDER.sub(lambda name: self.spell(params[name[1]]), messages[key])

    def knows(self, key: str) -> bool:
        return key in catalogue(self.language)

    def number(self, value: float | None, decimals: int = 0) -> str:
        if value is None:
            return MISSING
        text = f"{value:z,.{decimals}f}"
        if self.language == "fr":
            return text.replace(",", _NARROW_SPACE).replace(".", ",")
        return text

    def percent(self, proportion: float | None, decimals: int = 1) -> str:
        if proportion is None:
            return MISSING
        space = _NARROW_SPACE if self.language == "fr" else ""
        return f"{self.number(100 * proportion, decimals)}{space}%"

    def share(self, proportion: float) -> str:
        """A percentage with just the decimals that it has, up to four."""
        decimals = f"{100 * proportion:.4f}".rstrip("0").partition(".")[2]
        return self.percent(proportion, len(decimals))

    def p_value(self, p: float | None, equals: bool = False) -> str:
        """`equals` gives the sign that is needed after the letter P.

        >>> ENGLISH.p_value(0.25), ENGLISH.p_value(0.25, equals=True), ENGLISH.p_value(1e-9)
        ('0.250', '= 0.250', '< 0.001')
        """
        if p is not None and p < _SMALLEST_P:
            return f"< {self.number(_SMALLEST_P, 3)}"
        return f"= {self.number(p, 3)}" if equals else self.number(p, 3)

    def spell(self, value: object) -> str:
        if isinstance(value, float):
            return f"{value:.10g}".replace(".", "," if self.language == "fr" else ".")
        return str(value)


ENGLISH = Translator("en")
