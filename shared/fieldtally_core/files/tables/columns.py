"""What a caller wants of a table, and what a user can say to settle a doubt."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, Self, get_args

from marshmallow import Schema, fields

from ...records.fields import Choice, Day, Label, Moment, RecordId
from ...records.problems import InputError, Json, Problem
from ...reporting.language import LANGUAGES, catalogue
from ..dates import DATE_PARTS, DateOrder
from ..numbers import DecimalMark
from ..spelling import folded
from ..where import parse_where

ColumnType = Literal[
    "id", "text", "whole", "decimal", "date", "moment", "yes_no", "choice", "ids", "json"
]

_DAY_HEADERS = (
    "date", "observed on", "date observed", "observation date", "visit date", "date of visit",
    "capture date", "collect date", "count date", "event date", "survey date", "observé le",
    "date d'observation", "date de visite", "date de la visite", "date de capture",
    "date du comptage",
)  # fmt: skip
_ORDERS: dict[str, DateOrder] = {"day-first": "day-first", "month-first": "month-first"}
_MARKS: dict[str, DecimalMark] = {"comma": ",", "point": "."}
_TYPES: Sequence[tuple[type | tuple[type, ...], ColumnType]] = (
    ((Label, RecordId), "id"),
    (Choice, "choice"),
    (Day, "date"),
    (Moment, "moment"),
    (fields.String, "text"),
    (fields.Boolean, "yes_no"),
    (fields.Integer, "whole"),
    (fields.Float, "decimal"),
)


@dataclass(frozen=True)
class Column:
    """Values are JSON: a date is `2026-06-15`, and a blank cell None."""

    name: str
    type: ColumnType = "id"
    aliases: Sequence[str] = ()
    """Other headers. The catalogue's `field.<name>` is understood too, in every language."""
    required: bool = True
    """Whether the table must have the column."""
    blank: bool = False
    """Whether a required column's cells may be blank. An optional column's always may."""
    choices: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """Each value of a choice, with its other spellings."""
    fallbacks: Sequence[str] = ()
    """Headers that do where no other is there, the best first."""
    position: int | None = None
    """From 0, where the caller has found it already."""

    def __post_init__(self) -> None:
        if self.type not in get_args(ColumnType):
            raise ValueError(
                f"A column's type is one of {get_args(ColumnType)}, not {self.type!r}."
            )

    @property
    def is_main_date(self) -> bool:
        """The day of a row's observation, which every reader knows by the same headers."""
        return self.type == "date" and self.name in ("date", "observed_on")

    def spellings(self) -> list[str]:
        last = self.name.rpartition(".")[2]
        own = [last, *self.aliases, *_labels(f"field.{last}")]
        if self.is_main_date:
            return [text for text in (*own, *_DAY_HEADERS) if text not in DATE_PARTS["day"]]
        return own

    def is_percentage(self) -> bool:
        return any("percent" in folded(text) or "pct" in text for text in self.spellings())


@dataclass(frozen=True)
class Options:
    """Needed only where a file is ambiguous, and then the message names the one to give."""

    columns: Mapping[str, str] = field(default_factory=dict)
    """By a wanted column's name, its header in the file or its position from 1."""
    date_order: DateOrder | None = None
    decimal: DecimalMark | None = None
    encoding: str | None = None
    sheet: str | None = None
    where: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """Only rows with one of these values under each of these headers are read."""
    on_read: Callable[[Sequence[str], Sequence[Problem]], None] | None = field(
        default=None, compare=False
    )
    """Told each table's `ignored` and `notes`, for a caller that never sees the table."""

    @classmethod
    def from_words(
        cls,
        column: Sequence[str] = (),
        date_order: str | None = None,
        decimal: str | None = None,
        encoding: str | None = None,
        sheet: str | None = None,
        where: Sequence[str] = (),
    ) -> Self:
        """From a command line, a query or a form. Raises `InputError`."""
        pairs = [text.partition("=") for text in column]
        if not all(name and header for name, _, header in pairs):
            raise InputError("column_option", "column")
        if date_order and date_order not in _ORDERS:
            raise InputError("not_a_choice", "date_order", choices=", ".join(_ORDERS))
        if decimal and decimal not in _MARKS:
            raise InputError("not_a_choice", "decimal", choices=", ".join(_MARKS))
        return cls(
            {name.strip(): header.strip() for name, _, header in pairs},
            _ORDERS.get(date_order or ""),
            _MARKS.get(decimal or ""),
            encoding or None,
            sheet or None,
            parse_where(where),
        )

    def naming(self, columns: Sequence[Column]) -> Self:
        """With each column under its own name: `date` may stand for `observed_on`.

        Raises `InputError` for a name that is none of theirs.
        """
        names = dict.fromkeys(column.name for column in columns)
        if any(column.is_main_date for column in columns):
            names |= dict.fromkeys(DATE_PARTS)
        named = {}
        for name, header in self.columns.items():
            meant = {c.name for c in columns if folded(name) in map(folded, c.spellings())}
            if name not in names and len(meant) != 1:
                raise InputError("column_unknown", name=name[:40], names=", ".join(names))
            named[name if name in names else meant.pop()] = header
        return replace(self, columns=named)


def _labels(key: str) -> list[str]:
    return [catalogue(language)[key] for language in LANGUAGES if key in catalogue(language)]


def columns_of(schema: Schema) -> list[Column]:
    """A column a field, named like `location.latitude` where nested."""
    return list(_columns(schema, "", True))


def _columns(schema: Schema, prefix: str, required: bool) -> Iterator[Column]:
    for name, spec in schema.fields.items():
        needed = required and spec.required
        if isinstance(spec, fields.Nested):
            yield from _columns(spec.schema, f"{prefix}{name}.", needed and not spec.allow_none)
            continue
        spellings = spec.metadata.get("spellings", {})
        yield Column(
            prefix + name,
            _type_of(spec),
            aliases=spec.metadata.get("aliases", ()),
            required=needed and not spec.allow_none,
            blank=_type_of(spec) == "text",
            fallbacks=spec.metadata.get("fallbacks", ()),
            choices={
                choice: [*spellings.get(choice, ()), *_labels(f"choice.{name}.{choice}")]
                for choice in spec.metadata.get("enum", ())
            },
        )


def _type_of(spec: fields.Field[Any]) -> ColumnType:
    if isinstance(spec, fields.List) and isinstance(spec.inner, Label):
        return "ids"
    return next((kind for classes, kind in _TYPES if isinstance(spec, classes)), "json")


def nested(values: Mapping[str, Any], schema: Schema, prefix: str = "") -> Json:
    """A row of `columns_of(schema)` as the object that the schema loads."""
    built: Json = {}
    for name, spec in schema.fields.items():
        value = values.get(prefix + name)
        if isinstance(spec, fields.Nested):
            inner = f"{prefix}{name}."
            filled = any(key.startswith(inner) and values[key] is not None for key in values)
            if filled or (spec.required and not spec.allow_none):
                value = nested(values, spec.schema, inner)
        if value is not None or (spec.required and spec.allow_none):
            built[name] = value
        elif spec.required and _type_of(spec) == "text":
            built[name] = ""
    return built
