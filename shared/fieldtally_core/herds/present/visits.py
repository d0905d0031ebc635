"""The herds still to visit, by village, for teams that work from paper."""

from collections.abc import Collection, Sequence

from ...protocol import Study
from ...records.record import Record
from ...reporting.document import Document, Paragraph, Section, Table
from ...reporting.language import Translator
from ..rule.decision import UNKNOWN
from ..rule.draws import Draw, villages_in
from ..rule.tally import HerdTally
from .results import summary

_COLUMNS = ("position", "herd", "priority", "day", "examined", "infested")


def visit_list(
    study: Study,
    records: Sequence[Record],
    t: Translator,
    villages: Collection[str] = (),
    needed_only: bool = False,
) -> Document:
    """Unvisited herds up to the horizon, of all villages or those given, with blanks to fill in."""
    tally = HerdTally.of(study, records)
    decision = tally.decide()
    needed = set(decision["needed"])
    positions: dict[Draw, list[int]] = {}
    within = zip(tally.draws()[: decision["horizon"]], tally.results(), strict=False)
    for position, (draw, result) in enumerate(within, 1):
        if result == UNKNOWN and (not villages or draw.village in villages):
            positions.setdefault(draw, []).append(position)
    rows: dict[str, list[list[str]]] = {}
    for draw, at in positions.items():
        if at[0] in needed or not needed_only:
            priority = t("herds.visit.needed" if at[0] in needed else "herds.visit.maybe")
            row = [", ".join(map(str, at)), draw.herd, priority, "", "", ""]
            rows.setdefault(draw.village, []).append(row)
    columns = [t(f"herds.column.{name}") for name in _COLUMNS]
    tables = [
        Table(village or t("herds.visit.no_village"), columns, rows[village])
        for village in [*villages_in(rows), ""]
        if village in rows
    ]
    advice = Paragraph(t("herds.visit.advice" if tables else "herds.visit.none"))
    section = Section(t("herds.visit.title"), [advice, *tables])
    return Document(summary(tally.plan, decision, t), [section])
