"""Where the animals were caught, and how their numbers have run."""

from collections.abc import Sequence
from datetime import date
from typing import TYPE_CHECKING, Any

from ...records.problems import Json
from ...reporting.document import Plot
from ...reporting.language import Translator
from ...reporting.plotting import BLUE, GREY, ORANGE, legend_below
from ..settings import Plan

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_LABELS = 60
_DAYS_TO_TICK_MONTHS = 180


def capture_map(plan: Plan, traps: Sequence[Json], unused: Sequence[str], t: Translator) -> Plot:
    used = [trap for trap in traps if trap["captures"]]
    drawn = [trap for trap in traps if trap["trap"] in unused]
    west, south = (min(trap[axis] for trap in traps) for axis in "xy")

    def places(some: Sequence[Json]) -> tuple[list[float], list[float]]:
        return [trap["x"] - west for trap in some], [trap["y"] - south for trap in some]

    def draw(figure: "Figure") -> None:
        axes = figure.subplots()
        axes.scatter(*places(traps), s=8, color=GREY, label=t("field.trap"))
        if used:
            most = max(trap["captures"] for trap in used)
            sizes = [30 + 170 * trap["captures"] / most for trap in used]
            axes.scatter(*places(used), s=sizes, color=BLUE, label=t("traps.map.used", most=most))
        if drawn:
            look = {"facecolors": "none", "edgecolors": ORANGE, "linewidths": 2, "marker": "s"}
            axes.scatter(*places(drawn), s=90, label=t("traps.map.unused"), **look)  # type: ignore[arg-type]
        named = [*used, *drawn] if len(used) + len(drawn) <= _MOST_LABELS else []
        for trap, x, y in zip(named, *places(named), strict=True):
            axes.annotate(trap["trap"], (x, y), (7, 6), textcoords="offset points", fontsize=7)
        axes.set_aspect("equal", adjustable="datalim")
        axes.set_xlabel(t("traps.map.east"))
        axes.set_ylabel(t("traps.map.north"))
        axes.grid(visible=False)
        figure.legend(loc="outside lower center", ncols=3, fontsize=9)

    key = "traps.map.since" if plan.habitat_from_year else "traps.map"
    title = t(key, species=plan.species, year=plan.habitat_from_year)
    about = t("traps.map.about", used=len(used), traps=len(traps), unused=len(drawn))
    return Plot("capture-map", title, about, draw, (7.0, 6.2))


def sessions_plot(sessions: Sequence[Json], t: Translator) -> Plot:
    days: list[Any] = [date.fromisoformat(session["nights"][0]) for session in sessions]
    fitted = [
        (day, estimate)
        for day, session in zip(days, sessions, strict=True)
        if (estimate := session["abundance"])["estimate"]
    ]

    def draw(figure: "Figure") -> None:
        from matplotlib.dates import AutoDateLocator, DateFormatter

        axes = figure.subplots()
        caught = [session["counted_animals"] for session in sessions]
        axes.plot(days, caught, "s", color=ORANGE, label=t("traps.fact.animals"))
        middles = [estimate["estimate"] for _, estimate in fitted]
        if fitted:
            reach = [
                [abs(found[end] - found["estimate"]) for _, found in fitted]
                for end in ("lower", "upper")
            ]
            when, label = [day for day, _ in fitted], t("traps.trend.estimate")
            axes.errorbar(when, middles, reach, fmt="o", color=BLUE, capsize=3, label=label)
        # One vague session must not flatten the others.
        axes.set_ylim(0, min(axes.get_ylim()[1], 3 * max(1, *caught, *middles)))
        axes.set_ylabel(t("traps.trend.animals"))
        axes.xaxis.set_major_locator(AutoDateLocator(minticks=2, maxticks=7))  # type: ignore[no-untyped-call]
        long = (days[-1] - days[0]).days > _DAYS_TO_TICK_MONTHS
        axes.xaxis.set_major_formatter(DateFormatter("%Y-%m" if long else "%Y-%m-%d"))  # type: ignore[no-untyped-call]
        legend_below(figure, 2)

    about = t("traps.trend.about", count=len(sessions))
    return Plot("sessions", t("traps.table.sessions"), about, draw)
