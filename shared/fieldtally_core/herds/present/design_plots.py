"""How plans behave before any visit: the article's figures 1 to 4, and the verdicts' chances."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from ...records.problems import Json
from ...reporting.document import Plot
from ...reporting.language import Translator
from ...reporting.plotting import (
    BLUE,
    GREY,
    ORANGE,
    PALETTE,
    RED,
    legend_below,
    tick_counts,
    tick_shares,
)
from ..models.curves import curve
from ..models.inference import conclude
from ..models.stopping import stopping_points
from ..settings import Plan

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MARKERS = "osD^vP"


def design_plots(plan: Plan, compared: Sequence[Plan], top: float, t: Translator) -> list[Plot]:
    """`compared` differ from `plan` in `stop_at` alone. Prevalences run from 0 to `top`."""
    # Closer near 0, where the curves bend.
    prevalences = (top * np.linspace(0, 1, 61) ** 2).tolist()
    if size := plan.zone_herds:
        prevalences = sorted({round(prevalence * size) / size for prevalence in prevalences})
    cost = "expected_herds_settled" if plan.stop_when == "settled" else "expected_herds"

    @cache
    def rows(one: Plan) -> list[Json]:
        return curve(one, prevalences)

    def lines(axes: "Axes", measure: str, labelled: bool = True) -> None:
        for index, one in enumerate(compared):
            label = t("herds.design.stop_at", count=one.stop_at) if labelled else None
            values = [row[measure] for row in rows(one)]
            axes.plot(
                prevalences,
                values,
                marker=_MARKERS[index],
                markevery=(8 + index, 10) if len(prevalences) > 20 else 1,
                ms=5,
                label=label,
            )
        label = t("herds.plot.threshold", threshold=t.share(plan.threshold))
        axes.axvline(plan.threshold, color=GREY, linestyle="--", label=label if labelled else None)
        axes.set(xlim=(0, top), xlabel=t("herds.plot.prevalence"))
        axes.set_ylim(bottom=0)
        axes.set_ylabel(t(f"herds.design.{measure}"))
        tick_shares(axes.xaxis, t)
        (tick_counts if measure == cost else tick_shares)(axes.yaxis, t)

    def against_prevalence(*measures: str) -> Callable[["Figure"], None]:
        def draw(figure: "Figure") -> None:
            panels = figure.subplots(1, len(measures), squeeze=False)[0]
            for axes, measure in zip(panels, measures, strict=True):
                lines(axes, measure, labelled=measure == measures[0])
                if len(measures) > 1:
                    axes.set_ylim(0, 1.03)
                    axes.locator_params("x", nbins=4)
            legend_below(figure, 3)

        return draw

    drawings: dict[str, Callable[[Figure], None]] = {
        "expected-herds": against_prevalence(cost),
        "verdicts": against_prevalence("p_below", "p_above"),
        "precision": against_prevalence("sd"),
        "stopping-curves": lambda figure: _draw_stopping_curves(figure, compared, t),
        "upper-bound": lambda figure: _draw_upper_bounds(figure, plan, top, t),
    }
    return [
        Plot(
            name,
            t(f"herds.design.{name}.title", stop_at=plan.stop_at),
            t(f"herds.design.{name}.description"),
            draw,
        )
        for name, draw in drawings.items()
    ]


def _draw_stopping_curves(figure: "Figure", plans: Sequence[Plan], t: Translator) -> None:
    axes = figure.subplots()
    least, most = plans[0].min_herds, plans[0].max_herds
    counts = [plan.stop_at for plan in plans]
    top = max(counts) * 1.15 + 0.7
    axes.vlines([least, most], [min(counts), 0], [top, max(counts)], color=GREY)
    for count, colour, marker in zip(counts, PALETTE, _MARKERS, strict=False):
        label = t("herds.design.stop_at", count=count)
        axes.plot([least, most], [count, count], color=colour, marker=marker, label=label)
    axes.set(xlim=(0, 1.04 * most), ylim=(0, top))
    axes.set(xlabel=t("herds.plot.draws"), ylabel=t("herds.plot.infested"))
    tick_counts(axes.xaxis, t)
    tick_counts(axes.yaxis, t)
    legend_below(figure, 3)


def _draw_upper_bounds(figure: "Figure", plan: Plan, top: float, t: Translator) -> None:
    points = stopping_points(plan)
    targets = (plan.apparent(prevalence) for prevalence in top * np.linspace(0, 1, 16) ** 2)
    ranks = sorted({int(np.abs(points.estimate - target).argmin()) for target in targets})
    found = [conclude(plan, points.at(rank)) for rank in ranks]
    estimates, exact = ([one[name] for one in found] for name in ("estimate", "upper"))
    axes = figure.subplots()
    axes.plot(estimates, exact, "o-", color=BLUE, ms=4, label=t("herds.design.exact"))
    if not plan.zone_herds:
        normal = [one["published"]["upper"] for one in found]
        axes.plot(estimates, normal, "s:", color=ORANGE, ms=4, label=t("herds.design.normal"))
    label = t("herds.plot.threshold", threshold=t.share(plan.threshold))
    axes.axhline(plan.threshold, color=RED, linestyle="--", label=label)
    axes.set(xlabel=t("herds.fact.estimate"), ylabel=t("herds.design.upper"))
    axes.set_xlim(left=0)
    axes.set_ylim(bottom=0)
    tick_shares(axes.xaxis, t)
    tick_shares(axes.yaxis, t)
    legend_below(figure, 3)
