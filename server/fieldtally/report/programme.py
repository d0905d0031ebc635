"""The herd surveys of all zones and years, as a table and a plot."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from fieldtally_core.records.names import name_key
from fieldtally_core.records.problems import Json
from fieldtally_core.reporting import plotting
from fieldtally_core.reporting.document import Block, Document, Paragraph, Plot, Section, Table
from fieldtally_core.reporting.language import MISSING, Translator

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_COLUMNS = ("zone", "year", "verdict", "estimate", "lower", "upper", "threshold", "level", "visits")
_VERDICTS = {
    "below": (plotting.BLUE, "<"),
    "inconclusive": (plotting.ORANGE, "s"),
    "above": (plotting.RED, ">"),
}
"""A colour, and a shape for those who cannot tell it."""
_TALLEST_INCHES = 60


def programme_document(rows: Sequence[Json], t: Translator) -> Document:
    zones = len({name_key(row["zone"]) for row in rows})
    height = min(1.6 + 0.3 * len(rows), _TALLEST_INCHES)
    words = t("programme.plot"), t("programme.plot.about")
    plot = Plot("programme", *words, partial(_draw, rows, t), (8.5, height))
    blocks: list[Block] = [outcome_table(rows, t), Paragraph(t("programme.note")), plot]
    headline = t("programme.headline", surveys=t.number(len(rows)), zones=t.number(zones))
    return Document(headline, [Section("", blocks)] if rows else [])


def outcome_table(rows: Sequence[Json], t: Translator) -> Table:
    cells = [
        [
            row["zone"],
            str(row["year"] or MISSING),
            _verdict(row, t),
            _estimate(row, t),
            *(_prevalence(row[end], t) for end in ("lower", "upper")),
            t.share(row["threshold"]) if row["threshold"] else MISSING,
            t.share(1 - row["alpha"]) if row["alpha"] else MISSING,
            t.number(row["herds_visited"]),
        ]
        for row in rows
    ]
    return Table("", [t(f"programme.column.{name}") for name in _COLUMNS], cells)


def _prevalence(value: float | None, t: Translator) -> str:
    return t.percent(value, 3 if value and value < 0.001 else 2)


def _estimate(row: Json, t: Translator) -> str:
    text = _prevalence(row["estimate"], t)
    return t("programme.provisional", estimate=text) if row["provisional"] else text


def _shortened(zone: str) -> str:
    """From the middle: zones often differ only by their end."""
    return zone if len(zone) <= 32 else f"{zone[:20]}…{zone[-11:]}"


def _verdict(row: Json, t: Translator) -> str:
    if row["reason"] == "damaged":
        return t("programme.damaged")
    if row["verdict"] is None:
        return t("programme.unfinished" if row["closed"] else "programme.running")
    verdict = t(f"herds.outcome.{row['verdict']}")
    return verdict if row["status"] == "stop" else t("programme.settled", verdict=verdict)


def _draw(rows: Sequence[Json], t: Translator, figure: "Figure") -> None:
    bounds, visits = figure.subplots(1, 2, sharey=True, width_ratios=[3, 1])
    for verdict, (colour, marker) in _VERDICTS.items():
        some = {at: row for at, row in enumerate(rows) if row["verdict"] == verdict}
        if some:
            lower, upper = ([row[end] for row in some.values()] for end in ("lower", "upper"))
            bounds.hlines(list(some), lower, upper, colour, linewidth=3)
            estimates = [row["estimate"] for row in some.values()]
            label = t(f"herds.outcome.{verdict}")
            bounds.plot(estimates, list(some), marker, color=colour, markersize=9, label=label)
    places = range(len(rows))
    thresholds, label = [row["threshold"] for row in rows], t("programme.column.threshold")
    bounds.plot(thresholds, places, "|", color="black", markersize=14, label=label)
    for at, row in enumerate(rows):
        if row["verdict"] is None:
            beside = bounds.get_yaxis_transform()
            bounds.text(0.01, at, _verdict(row, t), transform=beside, va="center", size="small")
        if at and name_key(row["zone"]) != name_key(rows[at - 1]["zone"]):
            for axes in (bounds, visits):
                axes.axhline(at - 0.5, color=plotting.GREY, linewidth=0.5)
    names = [f"{_shortened(row['zone'])} {row['year'] or ''}" for row in rows]
    bounds.set_yticks(places, names)
    bounds.set(ylim=(len(rows) - 0.5, -0.5), xlabel=t("programme.axis"))
    bounds.set_xlim(left=-0.02 * bounds.get_xlim()[1])
    plotting.tick_shares(bounds.xaxis, t)
    visited = [row["herds_visited"] or 0 for row in rows]
    bars = visits.barh(places, visited, 0.6, color=plotting.GREY)
    visits.bar_label(bars, [t.number(row["herds_visited"]) for row in rows], padding=3)
    visits.set(xlim=(0, 1.45 * max([*visited, 1])), xticks=[], xlabel=t("programme.column.visits"))
    for axes in (bounds, visits):
        axes.grid(False, axis="y")
    plotting.legend_below(figure, 4)
