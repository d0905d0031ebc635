"""Records in words. Nothing here trusts a value's type, since refused records are shown too."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from marshmallow import missing

from fieldtally_core.records.fields import RecordId
from fieldtally_core.records.problems import Json, Problem
from fieldtally_core.reporting.language import MISSING

from ..review.items import Item
from .words import day_text, first_known, label, language, say

LONGEST_TEXT = 2000
_LONGEST_WORD = 255
_LONGEST_LIST = 2500
_BRIEF_TEXT = 60
_BRIEF_FIELDS = 8
_MOST_FIELDS = 60


def is_bulky(value: Any) -> bool:
    """Such as a logger's readings, which no page spells out."""
    if isinstance(value, list):
        return len(value) > _LONGEST_LIST or any(map(is_bulky, value))
    if isinstance(value, dict):
        return len(value) > _MOST_FIELDS or any(map(is_bulky, value.values()))
    return isinstance(value, str) and len(value) > LONGEST_TEXT


def _is_small_file(name: str, value: Any) -> bool:
    """In base64, which has no spaces. Nor has a link in a note."""
    unbroken = isinstance(value, str) and len(value) > _LONGEST_WORD and " " not in value
    return unbroken and name != "note"


def field_label(name: str) -> str:
    return label(f"field.{name[:_BRIEF_TEXT]}")


def choice_label(name: str, value: str) -> str:
    return label(f"kind.{value}" if name == "kind" else f"choice.{name}.{value}")


def kind_label(kind: Any) -> str:
    return (
        label(f"kind.{kind[:_BRIEF_TEXT]}")
        if isinstance(kind, str) and kind
        else say("review.no_kind")
    )


def value_text(name: str, value: Any) -> str:
    t, name = language(), name.rpartition(".")[2]
    if value is missing or value in (None, "", [], {}):
        return MISSING
    if is_bulky(value) or _is_small_file(name, value):
        return say(
            "review.long_text" if isinstance(value, str) else "review.long_list",
            number=t.number(len(value)),
        )
    if isinstance(value, bool):
        return say("pages.yes" if value else "pages.no")
    if isinstance(value, dict):
        return " ".join(value_text(inner, one) for inner, one in value.items())
    if isinstance(value, list):
        return ("; " if isinstance(value[0], float) else ", ").join(
            value_text(name, one) for one in value
        )
    if isinstance(value, float):
        return t.spell(value)
    if isinstance(value, str) and name.endswith("_on") and len(value) == 10:
        with suppress(ValueError):
            return day_text(value)
    return first_known(f"choice.{name}.{value}") or str(value)


def title_of(record: Json) -> str:
    """Its first field identifies it: a herd, a trap, a cage."""
    for name, value in list(_data(record).items())[:1]:
        if isinstance(value, str | int) and value != "":
            return f"{field_label(name)} {_brief(name, value)}"
    return kind_label(record.get("kind"))


def item_title(item: Item) -> str:
    return title_of(item.about or item.record)


def brief_facts(record: Json) -> list[tuple[str, str]]:
    """What a list shows beside the title."""
    data = list(_data(record).items())
    rest = data if title_of(record) == kind_label(record.get("kind")) else data[1:]
    filled = [(name, value) for name, value in rest if value not in (None, "", [])]
    return [(field_label(name), _brief(name, value)) for name, value in filled[:_BRIEF_FIELDS]]


def all_facts(record: Json) -> list[tuple[str, str]]:
    return [(field_label(name), value_text(name, value)) for name, value in _observed(record)]


def differences(before: Json, after: Json) -> list[tuple[str, str, str]]:
    """Each changed field's label, old value and new value."""
    old, new = dict(_observed(before)), dict(_observed(after))
    changed = [name for name in old | new if old.get(name) != new.get(name)]
    return [(field_label(n), value_text(n, old.get(n)), value_text(n, new.get(n))) for n in changed]


def problem_text(problem: Problem, refusal: bool) -> str:
    """A warning's words stand alone; a refusal's need the name of their field."""
    message = problem.message(language())
    names = [step for step in problem.field.split(".") if step and not step.isdigit()]
    if refusal and names:
        return say("pages.labelled", label=field_label(names[-1]), text=message)
    return message


def _data(record: Json) -> Json:
    """Without the ids that link records, which tell a reader nothing."""
    data = record.get("data")
    items = list(data.items())[:_MOST_FIELDS] if isinstance(data, dict) else []
    return {name: one for name, one in items if not _is_link(name, one)}


def _is_link(name: str, value: Any) -> bool:
    """By its name too: a herd's own number may be a UUID."""
    named = name == "record" or name.endswith("_id")
    return named and isinstance(value, str) and bool(RecordId.pattern.fullmatch(value))


def _observed(record: Json) -> Iterator[tuple[str, Any]]:
    yield from ((name, one) for name, one in _data(record).items() if one not in (None, "", []))
    yield from (
        (name, record[name]) for name in ("observed_on", "observer", "note") if record.get(name)
    )
    if isinstance(place := record.get("location"), dict):
        yield "location", [place.get("latitude"), place.get("longitude")]


def _brief(name: str, value: Any) -> str:
    text = value_text(name, value)
    if isinstance(value, list) and len(text) > _BRIEF_TEXT:
        return language().number(len(value))
    return text if len(text) <= _BRIEF_TEXT else f"{text[:_BRIEF_TEXT]}…"
