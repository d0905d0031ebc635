"""What a herd survey records."""

import re
from collections.abc import Iterable
from datetime import datetime
from typing import Any

from marshmallow import validates_schema

from ...records.fields import Choice, Count, Label, StrictSchema, refuse
from ...records.names import plain_text
from ...records.problems import Json
from ...records.record import Record

COUNT, UNEXAMINED, EXCLUSION = "herd_count", "herd_unexamined", "herd_exclusion"

_FRENCH_NUMBER = re.compile("(?:FR)?([0-9]{8})")
HEADERS = {
    "herd": [
        "herd id", "herd number", "farm", "cheptel", "n° cheptel", "numéro de cheptel", "troupeau",
        "élevage", "exploitation", "EDE", "n° EDE", "numéro EDE",
    ],
    "village": ["commune", "localité", "town"],
    "animals_examined": [
        "examined", "animaux examinés", "bovins examinés", "examinés", "animaux contrôlés",
    ],
    "animals_infested": [
        "infested", "animaux infestés", "bovins infestés", "infestés", "animaux varronnés",
        "bovins varronnés", "varronnés",
    ],
    "reason": ["motif", "raison"],
}  # fmt: skip
"""What people's tables call each field."""


def herd_key(herd: str) -> str:
    """What two spellings of one herd share: `FR 02 215 031` is `02215031`."""
    herd = plain_text(herd)
    french = _FRENCH_NUMBER.fullmatch(herd.upper().replace(" ", ""))
    return french[1] if french else herd


def is_infested(count: Record) -> bool:
    return bool(count.data["animals_infested"])


def first_count(counts: Iterable[Record]) -> Record:
    """The one that is used: the sensitivity is that of a single count."""
    return in_time_order(counts)[0]


def in_time_order(records: Iterable[Record]) -> list[Record]:
    """By day, then by the tablets' clocks, then by id."""
    records = list(records)
    return sorted(records, key=_when) if len(records) > 1 else records


def _when(record: Record) -> tuple[str, datetime, str]:
    moment = datetime.fromisoformat(record.recorded_at)
    # To the millisecond, which is all that the tablet's copy of the rule can tell.
    moment = moment.replace(microsecond=moment.microsecond // 1000 * 1000)
    return record.observed_on, moment, record.id


def _headed(name: str) -> Json:
    return {"aliases": HEADERS[name]}


class _OfHerdSchema(StrictSchema):
    herd = Label(required=True, metadata=_headed("herd"))


class HerdCountSchema(_OfHerdSchema):
    animals_examined = Count(1, required=True, metadata=_headed("animals_examined"))
    animals_infested = Count(0, required=True, metadata=_headed("animals_infested"))

    @validates_schema
    def _infested_were_examined(self, count: Json, **_: Any) -> None:
        if count["animals_infested"] > count["animals_examined"]:
            refuse("more_infested_than_examined", "animals_infested")


class HerdUnexaminedSchema(_OfHerdSchema):
    reason = Choice(
        ["owner_absent", "owner_refused", "no_cattle", "unreachable", "other"],
        required=True,
        metadata=_headed("reason"),
    )


class HerdExclusionSchema(_OfHerdSchema):
    reason = Label(500, required=True, metadata=_headed("reason"))
