"""Past records that a row of a table stands for, with ids that depend on their content."""

import json
import uuid
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from .problems import Json
from .record import Record

# Changing it would make every file that was ever imported look new.
_NAMESPACE = uuid.UUID("5d0c1f0e-7b7a-4a53-9a0e-3f1c6d2b8e41")
_NAMESPACE_VERSION = 5
"""Of the UUIDs that are made from a name. Tablets make random ones."""
_NO_LOCAL_TIME = "-00:00"
"""RFC 3339's offset for a time in UTC whose place is unknown. No tablet writes it."""


def derived_id(*content: object) -> str:
    """An id that depends on the content alone, so that importing it again adds nothing."""
    return str(uuid.uuid5(_NAMESPACE, json.dumps(content, sort_keys=True)))


def time_of_import(now: str) -> str:
    """The `recorded_at` of a row that has none. `now` is in UTC."""
    return now.replace("+00:00", _NO_LOCAL_TIME)


def has_time_of_import(record: Record) -> bool:
    """Earlier imports wrote plain UTC, and are known only where they also made the id."""
    return record.recorded_at.endswith(_NO_LOCAL_TIME) or (
        record.recorded_at.endswith("+00:00") and uuid.UUID(record.id).version == _NAMESPACE_VERSION
    )


class Held(NamedTuple):
    """A study's records, by id."""

    versions: Mapping[str, Record]
    """With those that were corrected, rejected or withdrawn, or that await approval."""
    counting: Mapping[str, Record]


@dataclass(frozen=True)
class PastRecord:
    """A record that a row stands for. It is validated like any other."""

    row: int
    kind: str
    observed_on: str
    data: Json
    note: str = ""
    copy: int = 0
    """Equal ones are one record, such as a series that many rows repeat, unless this differs."""
    supersedes: str | None = None

    @property
    def id(self) -> str:
        """For another record to refer to."""
        replaced = [self.supersedes] if self.supersedes else []
        return derived_id(self.kind, self.observed_on, self.data, self.note, self.copy, *replaced)
