"""From a table's file to valid records, each with the row that it came from."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from fieldtally_core.files.cell_text import is_missing
from fieldtally_core.files.cells import Line
from fieldtally_core.files.tables.body import Body
from fieldtally_core.files.tables.columns import Column, Options
from fieldtally_core.files.tables.rows import Row, RowProblem, Table
from fieldtally_core.files.tables.sheets import Sheet, sheets_of
from fieldtally_core.protocol import Protocol, Study, TableFormat
from fieldtally_core.records.past import Held, PastRecord, derived_id, time_of_import
from fieldtally_core.records.problems import InputError, Json, Problem, examples
from fieldtally_core.records.record import Record

from ..base import clock
from .layout import AUTHOR, Layout, column_name
from .recognition import Recognised, recognise

NO_ID = derived_id()
"""Stands in until the study's records show which id a row without one should get."""
_OF_AN_EXPORT = ("id", "kind", "recorded_at")


class Found(NamedTuple):
    sheet: str
    row: int
    record: Record


@dataclass
class Reading:
    rows: int = 0
    found: list[Found] = field(default_factory=list)
    known: set[str] = field(default_factory=set)
    """The ids of the study's records that a table format found again."""
    problems: list[RowProblem] = field(default_factory=list)
    notes: list[Problem] = field(default_factory=list)
    """What was left unread, and why."""
    separable: bool = True
    """Whether `found` can be stored without the rows that have problems."""


class Reader:
    """`kind` is a kind or a table format, and `day` the date of rows that have none."""

    def __init__(
        self,
        study: Study,
        held: Held,
        protocol: Protocol,
        layout: Layout,
        options: Options,
        kind: str | None,
        day: str | None,
    ) -> None:
        self._study, self._protocol, self._layout = study, protocol, layout
        self._held, self._kind = held, kind
        self._defaults = {"id": NO_ID, "recorded_at": time_of_import(clock.now())}
        self._defaults |= {"observed_on": day} if day else {}
        names = [*protocol.kinds, *protocol.table_formats]
        if kind and kind not in names:
            raise InputError("not_a_choice", "kind", choices=", ".join(names))
        formats = (column for table in protocol.table_formats.values() for column in table.columns)
        self._options = options.naming([*self._layout.columns(protocol.kinds), *formats])

    def read(self, content: bytes) -> Reading:
        """Every sheet that holds records. Raises `InputError` where the fault is in no one row."""
        reading, sheets = Reading(), sheets_of(content, self._options)
        several = len(sheets) > 1
        for sheet in sheets:
            label = sheet.name if several else ""
            if several and sheet.hidden:
                reading.notes.append(Problem("sheet_hidden", label))
                continue
            try:
                self._read_sheet(sheet, label, reading)
            except InputError as error:
                if not (several and error.code == "kind_unrecognised"):
                    raise (error.about(label) if several else error) from None
                reading.notes.append(Problem("sheet_unread", label))
        if not reading.rows:
            raise InputError.of(
                [*reading.notes] if several and reading.notes else [Problem("file_no_rows")]
            )
        return reading

    def _read_sheet(self, sheet: Sheet, label: str, reading: Reading) -> None:
        seen = recognise(sheet, self._protocol, self._layout, self._options, self._kind)
        exact = all(name in seen.header.match.headers for name in _OF_AN_EXPORT)
        body = Body(seen.header, seen.columns, self._options, exact)
        faults = Table(body.headers, body.ignored, problems=[*body.problems])
        own_format = self._protocol.table_formats.get(seen.name or "")
        if own_format:
            records = self._converted(body, own_format, faults, reading.known)
        elif "observed_on" in body.headers or "observed_on" in self._defaults:
            records = self._one_a_row(body, seen, faults)
        else:
            raise InputError("no_dates")
        reading.found += [Found(label, row, record) for row, record in records]
        reading.rows += len(body.lines) + len(body.problems)
        reading.problems += [
            replace(problem, sheet=label)
            for problem in sorted(faults.problems, key=lambda p: p.row)
        ]
        # A format's records may each depend on several rows.
        if faults.full or (own_format and faults.problems):
            reading.separable = False
        reading.notes += [replace(note, field=label) for note in (*body.notes, *faults.notes)]
        if ignored := [title for title in body.ignored if not (exact and title == AUTHOR.name)]:
            params = {"headers": ", ".join(ignored)[:500], "count": len(ignored)}
            reading.notes.append(Problem("columns_ignored", label, params))

    def _one_a_row(
        self, body: Body, seen: Recognised, faults: Table
    ) -> Iterator[tuple[int, Record]]:
        by_kind = {seen.name: body.lines} if seen.name else self._by_kind(body, faults)
        for kind, lines in by_kind.items():
            own = {column.name: column for column in self._layout.columns([kind])}
            others = [name for name in body.headers if name not in own]
            lines = _with_counts(lines, body, own.values(), faults)
            table = body.read(
                [*own.values(), *(Column(n, "text", required=False) for n in others)], lines
            )
            faults.problems += table.problems
            for row in table.rows:
                if faults.full:
                    return
                if strays := [name for name in others if row[name] is not None]:
                    faults.refuse(row, [Problem("not_of_kind", n, {"kind": kind}) for n in strays])
                elif record := self._valid(self._meant(kind, row), row, faults):
                    yield row.number, record

    def _meant(self, kind: str, row: Row) -> Json:
        sent = self._layout.assemble(kind, row.values)
        # A row with an id is a record already, and must come back as it went out.
        if "id" not in sent:
            sent["kind"], sent["data"] = self._protocol.as_meant(kind, sent["data"])
        return sent

    def _by_kind(self, body: Body, faults: Table) -> dict[str, list[Line]]:
        allowed = [self._kind] if self._kind else self._protocol.kinds
        choices = dict.fromkeys(allowed, ())
        table = body.read(
            [Column("kind", "choice", blank=bool(self._kind), choices=choices)], body.lines
        )
        faults.problems += table.problems
        kinds = {row.number: str(row["kind"] or self._kind) for row in table.rows}
        by_kind = defaultdict(list)
        for line in body.lines:
            if line[0] in kinds:
                by_kind[kinds[line[0]]].append(line)
        return by_kind

    def _converted(
        self, body: Body, own: TableFormat, faults: Table, known: set[str]
    ) -> Iterator[tuple[int, Record]]:
        table = body.read(own.columns, body.lines)
        rows = {row.number: row for row in table.rows}
        made = list(own.convert(self._study, table, self._held))
        pasts = {one.id: one for one in made if isinstance(one, PastRecord)}
        known.update(one.id for one in made if isinstance(one, Record))
        faults.problems += table.problems
        for record_id, past in pasts.items():
            if faults.full:
                return
            sent = {"id": record_id, "kind": past.kind, "observed_on": past.observed_on}
            sent_whole = {
                **sent,
                "data": past.data,
                "note": past.note,
                "supersedes": past.supersedes,
            }
            if record := self._valid(sent_whole, rows[past.row], faults):
                yield past.row, record

    def _valid(self, sent: Json, row: Row, faults: Table) -> Record | None:
        try:
            return self._protocol.parse(self._defaults | sent)
        except InputError as error:
            faults.refuse(row, [replace(p, field=column_name(p.field)) for p in error.problems])
            return None


def _with_counts(
    lines: Sequence[Line], body: Body, columns: Iterable[Column], faults: Table
) -> list[Line]:
    """As for `analyse`, a row whose counts are all blank is a visit that was not made."""
    names = {c.name for c in columns if c.required and c.type == "whole"}
    counts = [at for at, name in enumerate(body.headers) if name in names]
    blank = {
        n for n, cells in lines if len(counts) > 1 and all(is_missing(cells[at]) for at in counts)
    }
    if blank:
        params = {"count": len(blank), "rows": examples([*map(str, sorted(blank))])}
        faults.notes.append(Problem("rows_without_counts", params=params))
    return [line for line in lines if line[0] not in blank]
