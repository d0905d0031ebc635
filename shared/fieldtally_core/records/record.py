"""The record: what a technician saves, whatever the protocol."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from marshmallow import Schema, validates_schema

from .extra import ExtraValues
from .fields import (
    Day,
    Items,
    Label,
    Measure,
    Moment,
    Part,
    RecordId,
    StrictSchema,
    Text,
    Unchecked,
    load,
    refuse,
)
from .problems import InputError, Json, Problem

WITHDRAWAL = "withdrawal"
ANSWER = "answer"
MAX_PHOTOS = 10
SHA256 = re.compile("[0-9a-fA-F]{64}")


@dataclass(frozen=True, slots=True)
class Record:
    """A valid record. It never changes: a correction is another record that supersedes it."""

    id: str
    kind: str
    observed_on: str
    recorded_at: str
    data: Json
    supersedes: str | None = None
    note: str = ""
    observer: str | None = None
    location: Json | None = None
    mends: str | None = None
    extra: Json | None = None
    photos: list[str] | None = None
    """A correction that leaves either of these two out keeps its original's: see `completed`."""

    def to_json(self) -> Json:
        body: Json = {
            "id": self.id,
            "kind": self.kind,
            "observed_on": self.observed_on,
            "recorded_at": self.recorded_at,
            "supersedes": self.supersedes,
            "note": self.note,
            "data": self.data,
        }
        for name in ("observer", "location", "mends"):
            if value := getattr(self, name):
                body[name] = value
        for name in ("extra", "photos"):
            if (value := getattr(self, name)) is not None:
                body[name] = value
        return body


def completed(record: Record, find: Callable[[str], Record | None]) -> Record:
    """With the `extra` and `photos` that it leaves out taken from the versions that it corrects.

    Release 1's app knows neither, and its corrections must not lose them.
    """
    if not record.supersedes or record.kind == WITHDRAWAL:
        return record
    extra, photos, step, seen = record.extra, record.photos, record, {record.id}
    while (extra is None or photos is None) and step.supersedes and step.supersedes not in seen:
        seen.add(step.supersedes)
        if (earlier := find(step.supersedes)) is None:
            break
        step = earlier
        extra = step.extra if extra is None else extra
        photos = step.photos if photos is None else photos
    return replace(record, extra=extra, photos=photos)


@dataclass(frozen=True)
class Kind:
    """One kind of record, such as a herd count."""

    schema: Schema
    """Of the record's `data`. It sees one record alone, so validity never depends on order."""
    ruling: bool = False
    """Only a coordinator may make, correct or withdraw it, as with excluding a herd."""
    pulled: bool = True
    """Whether other tablets get it. False for what is bulky and of no use in the field."""


class LocationSchema(StrictSchema):
    latitude = Measure(-90, 90, required=True)
    longitude = Measure(-180, 180, required=True)
    accuracy_m = Measure(0, 10_000_000)


class PhotoName(Text):
    """The SHA-256 of its content."""

    def __init__(self) -> None:
        super().__init__(64, metadata={"pattern": f"^{SHA256.pattern}$", "format": "sha256"})

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> str:
        if type(value) is not str or not SHA256.fullmatch(value):
            refuse("not_a_photo_name")
        return value.lower()


class RecordSchema(StrictSchema):
    id = RecordId(required=True)
    kind = Label(required=True)
    observed_on = Day(required=True)
    recorded_at = Moment(required=True)
    data = Unchecked(required=True, metadata={"type": "object"})
    supersedes = RecordId(allow_none=True)
    note = Text(2000)
    observer = Text(100, allow_none=True)
    location = Part(LocationSchema, allow_none=True)
    mends = RecordId(allow_none=True)
    extra = ExtraValues(allow_none=True)
    photos = Items(PhotoName(), MAX_PHOTOS, allow_none=True)

    @validates_schema
    def _links(self, record: Json, **_: Any) -> None:
        supersedes = record.get("supersedes")
        if supersedes == record["id"]:
            refuse("supersedes_itself", "supersedes")
        if record["kind"] == WITHDRAWAL and not supersedes:
            refuse("required", "supersedes")
        if record["kind"] == ANSWER and supersedes:
            refuse("answer_supersedes", "supersedes")


class WithdrawalSchema(StrictSchema):
    """No data: `supersedes` says what is withdrawn, and the note why."""


class AnswerSchema(StrictSchema):
    """The note answers a coordinator's query on this record."""

    record = RecordId(required=True)


COMMON_KINDS = {WITHDRAWAL: Kind(WithdrawalSchema()), ANSWER: Kind(AnswerSchema())}
_ENVELOPE = RecordSchema()


def parse_record(raw: Any, kinds: Mapping[str, Kind]) -> Record:
    """Validate a record of one of `kinds`. Raises `InputError` with all that is wrong in it."""
    try:
        envelope = load(_ENVELOPE, raw)
    except InputError as error:
        raise InputError.of([*error.problems, *_data_problems(raw, kinds)]) from None
    kind = kinds.get(envelope["kind"])
    if kind is None:
        raise InputError("not_a_choice", "kind", choices=", ".join(kinds))
    envelope["data"] = load(kind.schema, envelope["data"], "data")
    return Record(**envelope)


def _data_problems(raw: Any, kinds: Mapping[str, Kind]) -> list[Problem]:
    """So that a record with several faults is mended in one go."""
    if isinstance(raw, dict) and raw.get("data") is not None and str(raw.get("kind")) in kinds:
        try:
            load(kinds[raw["kind"]].schema, raw["data"], "data")
        except InputError as error:
            return list(error.problems)
    return []
