"""The visitor's language, and the names of things in it."""

from collections.abc import Iterable
from datetime import date

from flask import g, request

from fieldtally_core.reporting.language import LANGUAGES, Translator

from ..http.context import requested_language

LANGUAGE_COOKIE = "fieldtally_language"


def language() -> Translator:
    if "language" not in g:
        chosen = request.cookies.get(LANGUAGE_COOKIE, "")
        g.language = Translator(chosen) if chosen in LANGUAGES else requested_language()
    return g.language  # type: ignore[no-any-return]


def say(key: str, /, **params: object) -> str:
    return language()(key, **params)


def first_known(*keys: str) -> str:
    """The message of the first key that the catalogue has, or nothing."""
    return next((say(key) for key in keys if language().knows(key)), "")


def label(*keys: str) -> str:
    """As `first_known`, or else the last key's own name."""
    return first_known(*keys) or keys[-1].rpartition(".")[2].replace("_", " ").capitalize()


def day_text(day: str) -> str:
    """A calendar date, which no time zone shifts."""
    parsed = date.fromisoformat(day[:10])
    return f"{parsed.day} {say('app.months').split()[parsed.month - 1]} {parsed.year}"


def labelled(prefix: str, names: Iterable[str]) -> list[tuple[str, str]]:
    return [(name, label(prefix + name)) for name in names]
