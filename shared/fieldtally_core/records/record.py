"""The record: what a technician saves, whatever the protocol."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from marshmallow import Schema, validates_schema

from .fields import (
    Day,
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
        return body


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
