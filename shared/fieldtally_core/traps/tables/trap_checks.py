"""Past tables that also have rows for the traps that caught nothing, as NEON's do."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace

from ...files.tables import Column, Table
from ...protocol import Study, TableFormat
from ...records.past import PastRecord, derived_id
from ...records.problems import Json, Problem
from ..records.kinds import CAPTURE, ROUND, STATES, trap_key
from ..records.tags import means_no_capture
from .columns import RECORD, TRAP_STATUS

_COLUMNS = (
    Column("observed_on", "date"),
    TRAP_STATUS,
    *(replace(c, required=True) if name == "trap" else c for name, c in RECORD.items()),
)


def as_meant(kind: str, data: Json) -> tuple[str, Json]:
    """A capture whose tag is `no capture` is a night of trapping, and no animal."""
    if kind == CAPTURE and means_no_capture(data.get("tag")):
        return ROUND, {"empty": [data["trap"]]} if "trap" in data else {}
    return kind, data


def _past_records(study: Study, table: Table) -> Iterator[PastRecord]:
    """A round for each night, and a capture for each row of an occupied trap."""
    nights: dict[str, dict[str, tuple[str, str]]] = defaultdict(dict)
    first_rows: dict[str, int] = {}
    copies: Counter[str] = Counter()
    for row in table.rows:
        night, state = row["observed_on"], row[TRAP_STATUS.name]
        first_rows.setdefault(night, row.number)
        own = (row["trap"], state)
        known = nights[night].setdefault(trap_key(row["trap"]), own)
        # A trap that is listed twice takes the state that says the most.
        nights[night][trap_key(row["trap"])] = min(
            known, own, key=lambda t: (STATES.index(t[1]), t)
        )
        if state == "occupied":
            data = {"tag": ""} | {name: row[name] for name in RECORD if row[name] is not None}
            content = derived_id(night, data)
            yield PastRecord(row.number, CAPTURE, night, data, copy=copies[content])
            copies[content] += 1
        elif row["tag"] and not means_no_capture(row["tag"]):
            table.refuse(row, [Problem("tag_in_empty_trap", "tag")])
    for night, traps in nights.items():
        lists = defaultdict(list)
        for trap, state in sorted(traps.values()):
            lists[state].append(trap)
        yield PastRecord(first_rows[night], ROUND, night, dict(lists))


TRAP_CHECKS = TableFormat(_COLUMNS, _past_records)
