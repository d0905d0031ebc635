"""A survey kept in a table: one row a draw, in draw order, with blank counts where not visited."""

from typing import NamedTuple

from ...files.tables import Column, Options, Row, Table, read_table
from ...records.problems import InputError, Json, Problem
from ..records.kinds import HEADERS, herd_key
from ..rule.decision import CLEAN, INFESTED, UNKNOWN, decide
from ..rule.draws import Draw
from ..rule.findings import findings
from ..settings import Plan
from .count_rows import COUNT_COLUMNS, RECORD_COLUMNS, counted_rows, lists_records, stated_settings
from .written import MISSING_DRAWS, PLAN_COLUMNS

_COLUMNS = (
    *COUNT_COLUMNS,
    Column("village", "text", HEADERS["village"], required=False),
    # With it, rows may come in any order, such as that of the visits.
    Column("position", "whole", ["draw", "tirage"], required=False),
    *RECORD_COLUMNS,
    *PLAN_COLUMNS,
    Column(MISSING_DRAWS, "whole", required=False),
)
_UNLISTED = Draw("", "", "")


class Analysis(NamedTuple):
    plan: Plan
    decision: Json
    found: Json


def analyse_survey(settings: Json, content: bytes, name: str, options: Options) -> Analysis:
    """`settings` come before those that the file states. Raises `InputError`, naming rows."""
    table = read_table(content, _COLUMNS, name, options)
    if lists_records(table) and table.headers.get("position") != "position":
        raise InputError("herd_table_not_draws", name)
    stated = stated_settings(table, PLAN_COLUMNS)
    if "threshold" not in stated | settings:
        raise InputError("herd_table_needs_threshold", name)
    # How the herds were drawn is a fact, not a choice.
    drawn = {"zone_herds": stated["zone_herds"]} if "zone_herds" in stated else {}
    plan = Plan.of(stated | settings | drawn)
    counted = {herd_key(row["herd"]): row for row in counted_rows(table)}
    rows = _rows_by_position(table)
    if plan.zone_herds:
        _refuse_repeats(table)
    # A table with no row is a survey not yet begun.
    if table.problems:
        table.checked()
    draws = [_draw(rows[at]) if at in rows else _UNLISTED for at in range(1, plan.max_herds + 1)]
    letters = {key: INFESTED if row["animals_infested"] else CLEAN for key, row in counted.items()}
    results = bytes(letters.get(draw.key, UNKNOWN) for draw in draws)
    ran_out = any(row[MISSING_DRAWS] for row in table.rows)
    decision = decide(plan, results, len(rows) if ran_out else None)
    found = findings(plan, draws, results, decision) | {
        "infested_herds": _infested_herds(rows, counted, decision["horizon"]),
        "rows_beyond_maximum": sum(position > plan.max_herds for position in rows),
        "other_settings": [
            key for key in settings if stated.get(key, settings[key]) != settings[key]
        ],
    }
    return Analysis(plan, decision, found)


def _draw(row: Row) -> Draw:
    return Draw(row["herd"], row["village"] or "", herd_key(row["herd"]))


def _infested_herds(rows: dict[int, Row], counted: dict[str, Row], horizon: int) -> list[Json]:
    herds: dict[str, Json] = {}
    for position, row in sorted(rows.items()):
        count = counted.get(key := herd_key(row["herd"]))
        if count and count["animals_infested"] and key not in herds:
            unused = "beyond_horizon" if position > horizon else None
            herds[key] = count.values | {"position": position, "unused_because": unused}
    return list(herds.values())


def _refuse_repeats(table: Table) -> None:
    first: dict[str, Row] = {}
    for row in table.rows:
        if (earlier := first.setdefault(herd_key(row["herd"]), row)) is not row:
            table.refuse(row, [Problem("herd_drawn_twice", "herd", {"row": earlier.number})])


def _rows_by_position(table: Table) -> dict[int, Row]:
    if all(row["position"] is None for row in table.rows):
        return dict(enumerate(table.rows, 1))
    rows: dict[int, Row] = {}
    for row in table.rows:
        position = row["position"]
        if position is None:
            table.refuse(row, [Problem("required", "position")])
        elif position < 1:
            table.refuse(row, [Problem("too_small", "position", {"minimum": 1})])
        elif (earlier := rows.setdefault(position, row)) is not row:
            table.refuse(row, [Problem("herd_position_taken", "position", {"row": earlier.number})])
    return rows
