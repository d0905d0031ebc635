"""Herds in tables, and the infested ones on a map."""

import math
import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

from ...records.problems import Json
from ...reporting.document import Block, Plot, Section, Table
from ...reporting.language import MISSING, Translator
from ...reporting.plotting import RED, legend_below
from ..records.register import place_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LABELLED = 25
_UNFOLDED = 25
_SPACE_IN_NUMBER = re.compile(r"(?<=[\d)]) (?=[\d(])")


def herd_table(title: str, columns: Sequence[str], herds: Sequence[Json], t: Translator) -> Table:
    """Without the columns that are blank throughout."""
    shown = [column for column in columns if any(herd.get(column) for herd in herds)]
    return Table(
        title,
        [t(f"herds.column.{column}") for column in shown],
        [[str(herd.get(column) or MISSING) for column in shown] for herd in herds],
        folded=len(herds) > _UNFOLDED,
    )


def contact_text(farm: Json) -> str:
    """With no-break spaces in a phone number, so that it stays on one line."""
    phone = _SPACE_IN_NUMBER.sub("\u00a0", farm.get("phone", ""))
    return " · ".join(filter(None, (farm.get("name"), farm.get("address"), phone)))


def infested_section(found: Json, t: Translator) -> Section:
    """`found` may hold `surroundings`: the places of the other drawn herds."""
    herds = found.get("infested_herds", [])
    rows = [
        herd
        | {
            "farm": contact_text(herd),
            "day": herd.get("observed_on"),
            "animals": f"{herd['animals_infested']} / {herd['animals_examined']}",
            "use": t(f"herds.use.{herd['unused_because'] or 'used'}"),
        }
        for herd in herds
    ]
    blocks: list[Block] = []
    if rows:
        columns = ("herd", "village", "farm", "day", "animals", "position", "use")
        blocks.append(herd_table(t("herds.table.infested", count=len(rows)), columns, rows, t))
    if placed := [(herd["herd"], *place) for herd in herds if (place := place_of(herd))]:
        blocks.append(_map(placed, len(herds), found.get("surroundings", []), t))
    return Section(t("herds.section.infested"), blocks)


def _map(
    placed: Sequence[tuple[str, float, float]],
    total: int,
    others: Sequence[tuple[float, float]],
    t: Translator,
) -> Plot:
    def draw(figure: "Figure") -> None:
        axes = figure.subplots()
        _, across, up = zip(*placed, strict=True)
        if others:
            label = t("herds.plot.map.others")
            axes.plot(*zip(*others, strict=True), ".", color="#b5bdb9", ms=3, label=label)
        axes.plot(across, up, "^", color=RED, ms=9, label=t("herds.plot.map.infested"))
        for herd, *place in placed if len(placed) <= _LABELLED else ():
            axes.annotate(herd, (place[0], place[1]), (6, 4), textcoords="offset points", size=8)
        # A degree of longitude shrinks towards the poles.
        axes.set_aspect(1 / max(0.05, math.cos(math.radians(up[0]))), adjustable="datalim")
        axes.set(xlabel=t("field.longitude"), ylabel=t("field.latitude"))
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter(lambda degrees, _: t.spell(round(float(degrees), 5)) + "°")
        legend_below(figure, 2)

    title = t("herds.plot.map.title", placed=len(placed), total=total)
    return Plot("map", title, t("herds.plot.map.description"), draw, (7.0, 5.0))
