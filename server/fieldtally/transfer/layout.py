"""A record as a flat row. Exports write this layout, and imports read it."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from fieldtally_core.files.cell_text import choice_key
from fieldtally_core.files.spelling import folded
from fieldtally_core.files.tables.columns import Column, columns_of, nested
from fieldtally_core.protocol import Protocol
from fieldtally_core.records.extra import fields_on
from fieldtally_core.records.problems import Json
from fieldtally_core.records.record import LocationSchema, Record

from .extra_columns import Extras, extra_column

_NOTE_ALIASES = (
    "notes", "comment", "comments", "remark", "remarks",
    "remarque", "remarques", "commentaire", "commentaires",
)  # fmt: skip
LEADING = (
    Column("id", required=False),
    Column("kind", required=False),
    Column("observed_on", "date", required=False),
)
TRAILING = (
    Column("note", "text", _NOTE_ALIASES, required=False),
    Column("observer", "text", ("technician", "observateur", "technicien"), required=False),
    Column("latitude", "decimal", ("lat",), required=False),
    Column("longitude", "decimal", ("lon", "long", "lng"), required=False),
    Column("accuracy_m", "decimal", required=False),
    Column("recorded_at", "moment", required=False),
    Column("supersedes", required=False),
    Column("mends", required=False),
)
PHOTOS = Column("photos", "ids", required=False)
AUTHOR = Column("author", "text", required=False)
"""Who sent the record. An import is by whoever makes it, so this is never read back."""

_OWN_NAMES = {column.name for column in (*LEADING, *TRAILING, PHOTOS, AUTHOR)}
_LOCATION = tuple(LocationSchema().fields)
_PLAIN = [c.name for c in (*LEADING, *TRAILING) if c.name not in _LOCATION]


class Layout:
    def __init__(self, protocol: Protocol, extras: Extras) -> None:
        self._kinds, self._photos = protocol.kinds, extras.photos
        self.data_columns: dict[str, list[Column]] = {}
        """By kind."""
        self._paths: dict[str, dict[str, str]] = {}
        for name, kind in protocol.kinds.items():
            columns = {column_name(c.name, in_data=True): c for c in columns_of(kind.schema)}
            self.data_columns[name] = [replace(c, name=shown) for shown, c in columns.items()]
            self._paths[name] = {shown: column.name for shown, column in columns.items()}
        self._extras: dict[str, dict[str, Json]] = {name: {} for name in protocol.kinds}
        """By kind, then by column."""
        self._add_extras(extras, protocol.own_kinds)

    def _add_extras(self, extras: Extras, own_kinds: Iterable[str]) -> None:
        built_in = self.columns(self._kinds)
        names = {folded(name) for name in (*_OWN_NAMES, *(column.name for column in built_in))}
        taken = names | {folded(text) for column in built_in for text in column.spellings()}
        for kind in own_kinds:
            for field in fields_on(extras.fields, kind):
                name = field["name"]
                column = extra_column(field, f"extra_{name}" if folded(name) in taken else name)
                if column.name not in self._extras[kind]:
                    self._extras[kind][column.name] = field
                    free = [alias for alias in column.aliases if folded(alias) not in taken]
                    self.data_columns[kind].append(replace(column, aliases=free))

    def columns(self, kinds: Iterable[str]) -> list[Column]:
        """Of a table of these kinds. With more than one, no data column is required."""
        kinds = list(kinds)
        merged: dict[str, Column] = {}
        for column in (column for kind in kinds for column in self.data_columns[kind]):
            first = merged.get(column.name, column)
            merged[column.name] = replace(
                first,
                aliases=(*first.aliases, *column.aliases),
                required=column.required and len(kinds) == 1,
            )
        return [*LEADING, *merged.values(), *TRAILING, *[PHOTOS] * self._photos]

    def flatten(self, record: Record) -> Json:
        row = {name: getattr(record, name) for name in _PLAIN} | (record.location or {})
        for name, path in self._paths[record.kind].items():
            value: Any = record.data
            for step in path.split("."):
                value = None if value is None else value.get(step)
            row[name] = value
        for name, field in self._extras[record.kind].items():
            row[name] = (record.extra or {}).get(field["name"])
        return row | {PHOTOS.name: record.photos} if record.photos else row

    def assemble(self, kind: str, row: Mapping[str, Any]) -> Json:
        """The record that a row describes, not yet validated."""
        record = {name: row[name] for name in _PLAIN if row.get(name) is not None}
        if location := {name: row[name] for name in _LOCATION if row.get(name) is not None}:
            record["location"] = location
        own = self._extras[kind].items()
        if extra := {f["name"]: _chosen(f, row[n]) for n, f in own if row.get(n) is not None}:
            record["extra"] = extra
        if row.get(PHOTOS.name):
            record["photos"] = row[PHOTOS.name]
        data = {path: row.get(name) for name, path in self._paths[kind].items()}
        return record | {"kind": kind, "data": nested(data, self._kinds[kind].schema)}


def _chosen(field: Json, value: Any) -> Any:
    """A choice as the list spells it."""
    choices = field.get("choices") or ()
    alike = (choice for choice in choices if choice_key(choice) == choice_key(str(value)))
    return value if value in choices else next(alike, value)


def column_name(field: str, in_data: bool = False) -> str:
    """The column of a record's field, such as `data.herd`, or of a field of its data."""
    if in_data:
        return f"data.{field}" if field in _OWN_NAMES else field
    if field.startswith("data."):
        return column_name(field.removeprefix("data."), in_data=True)
    return field.removeprefix("location.").removeprefix("extra.")
