"""Past tables that also have rows for the traps that caught nothing, as NEON's do."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace

from ...files.tables import Column, Row, Table
from ...protocol import Study, TableFormat
from ...records.past import Held, PastRecord, derived_id
from ...records.problems import Json, Problem
from ...records.record import Record
from ..records.fieldwork import merged_names
from ..records.kinds import CAPTURE, MERGE, ROUND, STATES, trap_key
from ..records.tags import means_no_capture, tag_key
from ..settings import Plan
from .columns import RECORD, TRAP_STATUS

_COLUMNS = (
    Column("observed_on", "date"),
    Column("id", "text", required=False),
    TRAP_STATUS,
    *(replace(c, required=True, blank=True) if name == "trap" else c for name, c in RECORD.items()),
)


def as_meant(kind: str, data: Json) -> tuple[str, Json]:
    """A capture whose tag is `no capture` is a night of trapping, and no animal."""
    if kind == CAPTURE and means_no_capture(data.get("tag")):
        return ROUND, {"empty": [data["trap"]]} if "trap" in data else {}
    return kind, data


class _Known:
    """What any version of the study's records says. Its own table spells captures its own way."""

    def __init__(self, study: Study, held: Held) -> None:
        self._plan = Plan.of(study.settings)
        self._names = merged_names(one for one in held.counting.values() if one.kind == MERGE)
        self._captures: dict[object, list[Record]] = defaultdict(list)
        self.states: dict[str, set[tuple[str, str]]] = defaultdict(set)
        """Each night's traps, by key, with their states."""
        for record in held.versions.values():
            night, data = record.observed_on, record.data
            if record.kind == CAPTURE:
                self._captures[self._facts(night, data)].append(record)
                self.states[night].add((trap_key(data.get("trap", "")), "occupied"))
            elif record.kind == ROUND:
                self.states[night] |= {(trap_key(t), s) for s in STATES for t in data.get(s, ())}

    def take(self, night: str, data: Json) -> Record | None:
        """Each capture only once: two unmarked animals may be alike."""
        alike = self._captures[self._facts(night, data)]
        return alike.pop() if alike else None

    def _facts(self, night: str, data: Json) -> object:
        tag = tag_key(data["tag"])
        return (
            night,
            trap_key(data.get("trap", "")),
            self._names.get(tag, tag),
            self._plan.species_of(data),
            data.get("fate", "released"),
            *(data.get(name) for name in ("sex", "age", "weight_g", "marking")),
        )


def _past_records(study: Study, table: Table, held: Held) -> Iterator[PastRecord | Record]:
    """A capture for each row of an occupied trap, and a round for each night."""
    known, copies = _Known(study, held), Counter[str]()
    nights: dict[str, list[Row]] = defaultdict(list)
    for row in table.rows:
        night, occupied = row["observed_on"], row[TRAP_STATUS.name] == "occupied"
        data = {"tag": ""} | {name: row[name] for name in RECORD if row[name] is not None}
        capture = known.take(night, data) if occupied else None
        if row["trap"]:
            nights[night].append(row)
        # The study's own table has a row with no trap for a night with no capture.
        elif not (capture if occupied else night in known.states):
            table.refuse(row, [Problem("required", "trap")])
            continue
        if occupied and not capture and row["id"] in held.versions:
            table.refuse(row, [Problem("id_taken", "id")])
        elif occupied:
            content = derived_id(night, data)
            yield capture or PastRecord(row.number, CAPTURE, night, data, copy=copies[content])
            copies[content] += 1
        elif row["tag"] and not means_no_capture(row["tag"]):
            table.refuse(row, [Problem("tag_in_empty_trap", "tag")])
    for night, rows in nights.items():
        round_ = PastRecord(rows[0].number, ROUND, night, _traps_by_state(rows))
        states = {(trap_key(t), state) for state, traps in round_.data.items() for t in traps}
        if round_.id in held.versions or not states <= known.states[night]:
            yield round_


def _traps_by_state(rows: list[Row]) -> Json:
    """A trap that is listed twice takes the state that says the most."""
    traps: dict[str, tuple[str, str]] = {}
    listed = [(row["trap"], row[TRAP_STATUS.name]) for row in rows]
    for trap, state in sorted(listed, key=lambda one: (STATES.index(one[1]), one)):
        traps.setdefault(trap_key(trap), (trap, state))
    lists = defaultdict(list)
    for trap, state in sorted(traps.values()):
        lists[state].append(trap)
    return dict(lists)


TRAP_CHECKS = TableFormat(_COLUMNS, _past_records)
