"""A survey kept in a table: one row a draw, in draw order, with blank counts where not visited."""

from ...files.tables import Column, Options, Row, Table, read_table
from ...records.problems import Json, Problem
from ..records.kinds import HEADERS, herd_key
from ..rule.decision import CLEAN, INFESTED, UNKNOWN, decide
from ..rule.draws import Draw
from ..rule.findings import findings
from ..settings import Plan
from .count_rows import COUNT_COLUMNS, counted_rows

_COLUMNS = (
    *COUNT_COLUMNS,
    Column("village", "text", HEADERS["village"], required=False),
    # With it, rows may come in any order, such as that of the visits.
    Column("position", "whole", ["draw", "tirage"], required=False),
)
_UNLISTED = Draw("", "", "")


def analyse_survey(plan: Plan, content: bytes, name: str, options: Options) -> tuple[Json, Json]:
    """The decision and the findings. Raises `InputError`, naming the rows at fault."""
    table = read_table(content, _COLUMNS, name, options)
    by_herd = {
        herd_key(row["herd"]): INFESTED if row["animals_infested"] else CLEAN
        for row in counted_rows(table)
    }
    rows = _rows_by_position(table)
    # A table with no row is a survey not yet begun.
    if table.problems:
        table.checked()
    draws = [_draw(rows[at]) if at in rows else _UNLISTED for at in range(1, plan.max_herds + 1)]
    results = bytes(by_herd.get(draw.key, UNKNOWN) for draw in draws)
    decision = decide(plan, results)
    beyond = sum(position > plan.max_herds for position in rows)
    return decision, {**findings(plan, draws, results, decision), "rows_beyond_maximum": beyond}


def _draw(row: Row) -> Draw:
    return Draw(row["herd"], row["village"] or "", herd_key(row["herd"]))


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
