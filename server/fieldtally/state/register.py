"""A register in two parts: its rows in the log, and their personal columns beside it."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from fieldtally_core.protocol import Protocol
from fieldtally_core.records.problems import Json

DetailsReader = Callable[[], dict[str, Json]]


class JoinedRows(Sequence[Json]):
    """Reads the details at each use, so that no state keeps a copy of what has been erased."""

    def __init__(self, rows: Sequence[Json], key: str, details: DetailsReader) -> None:
        self._rows, self._key, self._details = rows, key, details

    def __len__(self) -> int:
        return len(self._rows)

    def __iter__(self) -> Iterator[Json]:
        details = self._details()
        for row in self._rows:
            yield row | details[row[self._key]] if row[self._key] in details else row

    def __getitem__(self, index: Any) -> Any:
        return list(self)[index]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    def __reduce__(self) -> tuple[Any, ...]:
        # A worker gets the rows, as a connection cannot be sent to it.
        return list, (list(self),)


def split_details(protocol: Protocol, fields: Json) -> tuple[Json, dict[str, Json]]:
    """A study's `fields` as the log may hold them, and its register's details by key."""
    personal = protocol.personal_columns
    rows, details = [], {}
    for row in fields["register"]:
        rows.append({name: value for name, value in row.items() if name not in personal})
        if aside := {name: value for name, value in row.items() if name in personal}:
            details[row[protocol.register_key]] = aside
    return fields | {"register": rows}, details
