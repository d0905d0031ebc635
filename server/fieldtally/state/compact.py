"""Keeps states small, so that a national programme's studies all fit in memory."""

import json
import zlib
from collections.abc import Iterator, Sequence
from sys import intern
from typing import Any

from fieldtally_core.records.problems import Json
from fieldtally_core.records.record import Record

from ..store.log import compact_json


class PackedRows(Sequence[Json]):
    """A register, unpacked at each use: no sync reads it, and it can outweigh the records."""

    def __init__(self, rows: Sequence[Json]) -> None:
        text = compact_json(list(rows))
        self.text_size = len(text)
        self._packed, self._count = zlib.compress(text.encode(), 1), len(rows)

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[Json]:
        yield from json.loads(zlib.decompress(self._packed))

    def __getitem__(self, index: Any) -> Any:
        return list(self)[index]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)


def stored_record(body: str) -> Record:
    """With one copy of the words that most records repeat."""
    fields = json.loads(body)
    fields["kind"], fields["observed_on"] = intern(fields["kind"]), intern(fields["observed_on"])
    fields["data"] = {intern(name): value for name, value in fields["data"].items()}
    return Record(**fields)
