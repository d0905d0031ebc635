"""What a herd survey records."""

import re
from collections.abc import Iterable
from typing import Any

from marshmallow import validates_schema

from ..fields import Choice, Count, Label, StrictSchema, Text, refuse
from ..problems import Json
from ..records import Record

COUNT, UNEXAMINED, EXCLUSION = "herd_count", "herd_unexamined", "herd_exclusion"

_FRENCH_NUMBER = re.compile("(?:FR)?([0-9]{8})")


def herd_key(herd: str) -> str:
    """What two spellings of one herd share: `FR 02 215 031` is `02215031`."""
    french = _FRENCH_NUMBER.fullmatch(herd.upper().replace(" ", ""))
    return french[1] if french else herd


def is_infested(count: Record) -> bool:
    return bool(count.data["animals_infested"])


def first_count(counts: Iterable[Record]) -> Record:
    """The one that is used: the sensitivity is that of a single count."""
    return min(counts, key=lambda count: (count.observed_on, count.id))


class HerdCountSchema(StrictSchema):
    herd = Label(required=True)
    animals_examined = Count(1, required=True)
    animals_infested = Count(0, required=True)

    @validates_schema
    def _infested_were_examined(self, count: Json, **_: Any) -> None:
        if count["animals_infested"] > count["animals_examined"]:
            refuse("more_infested_than_examined", "animals_infested")


class HerdUnexaminedSchema(StrictSchema):
    herd = Label(required=True)
    reason = Choice(
        ["owner_absent", "owner_refused", "no_cattle", "unreachable", "other"], required=True
    )


class HerdExclusionSchema(StrictSchema):
    herd = Label(required=True)
    reason = Label(500, required=True)


class RegisterRowSchema(StrictSchema):
    herd = Label(required=True)
    village = Text(100, load_default="")
