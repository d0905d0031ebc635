"""What a field protocol provides. Sync, store, review and export know protocols only by this."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Self, TypeVar

from marshmallow import Schema, validates_schema

from .records.extra import ExtraFields
from .records.fields import Count, Day, Label, StrictSchema, YesNo, load, refuse
from .records.flags import Flag
from .records.names import name_key
from .records.past import Held, PastRecord
from .records.problems import Json
from .records.record import COMMON_KINDS, Kind, Record, parse_record
from .reporting.document import Document
from .reporting.estimate_rows import rows_of
from .reporting.language import Translator

if TYPE_CHECKING:
    from .files.tables import Column, Table

MAX_SEED = 2**32 - 1

_Derived = TypeVar("_Derived")

Progress = Callable[[float], None]
"""Told the share of the work done, from 0 to 1."""


class SettingsSchema(StrictSchema):
    """Settings of every study. A protocol's schema extends it, with a default for all it can."""

    seed = Count(0, MAX_SEED)
    """Of every random choice. The server picks one where none is given."""
    approved_only = YesNo(load_default=False)
    extra_fields = ExtraFields()
    zone = Label(200, allow_none=True)
    year = Count(1900, 2999, allow_none=True)
    """With `zone`, its place in a programme. No result depends on either."""
    opens_on = Day(allow_none=True)
    closes_on = Day(allow_none=True)
    """The first and last days of fieldwork. A record dated outside them is flagged, and counts."""

    @validates_schema
    def _opens_first(self, settings: Json, **_: Any) -> None:
        opens_on, closes_on = settings.get("opens_on"), settings.get("closes_on")
        if opens_on and closes_on and closes_on < opens_on:
            refuse("closes_before_opening", "closes_on", day=opens_on)


@dataclass(frozen=True)
class Settings:
    """Some of a study's settings, checked and typed. A subclass has a field for each."""

    schema: ClassVar[SettingsSchema]

    @classmethod
    def of(cls, settings: Json) -> Self:
        """Fill in the defaults. Raises `InputError` with the reason if they cannot be used."""
        checked = load(cls.schema, settings)
        return cls(**{setting.name: checked[setting.name] for setting in fields(cls)})


@dataclass(frozen=True)
class Study:
    id: str
    name: str
    protocol: str
    settings: Json
    register: Sequence[Json]
    """The herds, traps or sites. Go through it once: the server unpacks it at each use."""
    design: Json
    """What `Protocol.lay_out` drew."""
    closed: bool = False
    assignments: dict[str, list[str]] = field(default_factory=dict)
    """The areas (villages, sites) given to each tablet, by tablet id."""
    successors: dict[str, str] = field(default_factory=dict)
    """The tablet that now works for each replaced tablet's team, by tablet id."""
    teams: dict[str, str] = field(default_factory=dict)
    """The names of those tablets, where the protocol `uses_assignments`."""

    def derive(self, compute: Callable[["Study"], _Derived]) -> _Derived:
        """`compute(self)`, kept until the study changes. Pass a top-level function."""
        kept: dict[object, _Derived] = vars(self).setdefault("_derived", {})
        if compute not in kept:
            kept[compute] = compute(self)
        return kept[compute]


@dataclass(frozen=True)
class TableFormat:
    """A table in a protocol's own layout, where a row may stand for several records."""

    columns: Sequence["Column"]
    convert: Callable[[Study, "Table", Held], Iterable[PastRecord | Record]]
    """Reads `table.rows`, and calls `table.refuse` for those that it cannot use.

    Where the study has what a row says, it yields that record, which counts as a duplicate.
    What it yields must not depend on the order of the rows, or a sorted file would import anew.
    """


class TableRow(NamedTuple):
    values: Json
    """By column. One that is absent or None is a blank cell."""
    record: Record | None = None
    """What the row comes from, which gives it a day and a team."""
    day: str | None = None
    """Where it is not the record's, as with a logger's reading."""


@dataclass(frozen=True)
class AnalysisTable:
    """A table ready for R or pandas. The protocol's `analyse` reads it rightly, or refuses it."""

    columns: Sequence[str]
    rows: Callable[[Study, Sequence[Record]], Iterable[TableRow]]
    """Given every record that counts. The server filters the rows that come of them."""
    filtered: bool = True
    """Whether it can be limited by day and team. If so, the server adds the column `team`."""


Task = Callable[[Study, Sequence[Record], Progress], Json]
Listing = Callable[[Study, Sequence[Record]], Json]
Writer = Callable[[Study, Sequence[Record]], str | bytes]


class Tally(ABC):
    """A study's running state, fed the records that count.

    It runs within every sync, so `add`, `remove` and `decide` must not slow down as records
    accumulate. Its answers must depend on the set of records alone, and no set of valid records may
    make it raise.
    """

    @abstractmethod
    def __init__(self, study: Study) -> None: ...

    @classmethod
    def of(cls, study: Study, records: Iterable[Record]) -> Self:
        tally = cls(study)
        for record in records:
            tally.add(record)
        return tally

    @abstractmethod
    def add(self, record: Record) -> None: ...

    @abstractmethod
    def remove(self, record: Record) -> None:
        """Undo `add`."""

    @abstractmethod
    def decide(self) -> Json:
        """A small, fresh object with `status`: `continue` or `stop`.

        A change of `status`, `verdict` or `scope` goes into the decision's history. `scope` names
        what the status is about, such as a trapping session: going on after a stop is a reopening
        only within one scope. `settled`, if there is one, holds a `verdict` that is certain before
        the stop.
        """

    @abstractmethod
    def flags(self) -> Iterable[Flag]:
        """Warnings about the records held. Not called during sync."""

    def unused(self) -> Iterable[tuple[str, str]]:
        """The records held that bear on no result, each with the catalogue key of the reason.

        Not called during sync.
        """
        return ()

    def kit(self) -> Json:
        """The part of the tablets' kit that depends on rulings."""
        return {}

    def estimates(self, decision: Json) -> Json:
        """Those that `Protocol.brief` needs, where no model is fitted. As quick as `decide`."""
        return {}


class Protocol(ABC):
    name: ClassVar[str]
    own_kinds: ClassVar[Mapping[str, Kind]]
    settings_schema: ClassVar[SettingsSchema]
    register_schema: ClassVar[Schema]
    """Of one row of the register."""
    locked: ClassVar[frozenset[str]] = frozenset({"seed"})
    """The settings that cannot change while a record counts. With `register`, no row can be added
    or removed either."""
    blocking_flags: ClassVar[frozenset[str]] = frozenset()
    """The codes of warnings that hold the study up, and so stay queued once approved."""
    area_field: ClassVar[str | None] = None
    """The register's field that names a row's area, so that teams keep an area that is renamed."""
    highlights: ClassVar[Mapping[str, Callable[[Record], bool]]] = {}
    """What the list of records can be narrowed to, such as infested herds. Each is asked of every
    kind of record, and its words are `highlight.<name>`."""
    uses_assignments: ClassVar[bool] = False
    """Whether the decision depends on who was given which areas."""
    fits_models: ClassVar[bool] = False
    """Whether `estimate` is slow, and so runs in the background."""
    tasks: ClassVar[Mapping[str, Task]] = {}
    """Long analyses that run only on request. A result joins the estimates under its name."""
    listings: ClassVar[Mapping[str, Listing]] = {}
    """Lists of its own, such as the draws, which the API serves by name."""
    tables: ClassVar[Mapping[str, AnalysisTable]] = {}
    """Tables ready for analysis, by file name, such as `counts.csv`."""
    downloads: ClassVar[Mapping[str, Writer]] = {}
    """Other files of its own, by name. A filter narrows their records, but for rulings."""
    table_formats: ClassVar[Mapping[str, TableFormat]] = {}
    """Layouts that it imports besides one record a row, by a name that is not a kind's."""

    @cached_property
    def kinds(self) -> Mapping[str, Kind]:
        return {**self.own_kinds, **COMMON_KINDS}

    @property
    def register_key(self) -> str:
        """The field that names a row of the register, and that records name it by."""
        return next(iter(self.register_schema.fields))

    @cached_property
    def personal_columns(self) -> frozenset[str]:
        """The register's fields with `personal` in their metadata, which can be erased."""
        columns = self.register_schema.fields
        return frozenset(name for name, spec in columns.items() if spec.metadata.get("personal"))

    def row_key(self, name: str) -> str:
        """What two spellings of the name of one row of the register share."""
        return name_key(name)

    def as_meant(self, kind: str, data: Json) -> tuple[str, Json]:
        """The record that an imported row stands for, where people write one kind for another."""
        return kind, data

    def parse(self, raw: Any) -> Record:
        return parse_record(raw, self.kinds)

    @abstractmethod
    def lay_out(self, settings: Json, register: list[Json]) -> Json:
        """Check the register as a whole and make the random choices, which are stored.

        Raises `InputError`.
        """

    @abstractmethod
    def kit(self, study: Study) -> Json:
        """What a tablet needs, besides the settings, to work offline."""

    @abstractmethod
    def tally(self, study: Study) -> Tally: ...

    @abstractmethod
    def estimate(self, study: Study, records: Sequence[Record]) -> Json:
        """Everything that the results page needs, as plain JSON. `records` are sorted by id."""

    @abstractmethod
    def summary(self, study: Study, decision: Json, t: Translator) -> str:
        """The decision as one plain sentence."""

    @abstractmethod
    def present(
        self, study: Study, decision: Json, estimates: Json | None, t: Translator
    ) -> Document:
        """`estimates` is None until a first fit ends, and may be older than `decision`."""

    def brief(self, estimates: Json) -> Json:
        """The part of the estimates that tablets show."""
        return {}

    def estimate_rows(self, decision: Json, estimates: Json) -> Iterable[Json]:
        """The rows of `estimates.csv`, under `ESTIMATE_COLUMNS`."""
        return rows_of({"decision": decision, **estimates})

    def areas(self, study: Study) -> list[str]:
        """What can be shared out between tablets."""
        return []

    def alternatives(self, kind: str, data: Json) -> Iterable[tuple[str, Json]]:
        """Corrections that could matter, as a catalogue key that describes each, and its data.

        The review queue tries them. `data` may be that of a refused record, and so be invalid.
        """
        return ()
