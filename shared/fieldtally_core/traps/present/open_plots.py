"""A model-averaged parameter over time, with its 95% intervals."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from ...records.problems import Json
from ...reporting.document import Plot
from ...reporting.language import Translator
from ...reporting.plotting import GREY, PALETTE, legend_below

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MARKERS = "osD^v<>p"
_MOST_TICKS = 12


def average_plot(
    result: Json, family: str, name: str, series: Mapping[str, Json], title: str, t: Translator
) -> Plot:
    """`series` holds the averages by label. A rate over an interval is drawn at its middle."""
    times = np.concatenate([[0], np.cumsum(result["intervals"])])
    length = len(next(iter(series.values()))["estimate"])
    places = times[-length:] if name == "p" else (times[:-1] + times[1:]) / 2

    def draw(figure: "Figure") -> None:
        axes = figure.subplots()
        top = (
            1.0
            if name in ("phi", "p")
            else _ceiling(series, least=1.2 if name == "lambda" else 0.1)
        )
        gap = min(0.14 * min(result["intervals"]), 0.02 * times[-1])
        for index, (label, average) in enumerate(series.items()):
            shifted = places + gap * (index - (len(series) - 1) / 2)
            _draw_series(axes, shifted, average, label if len(series) > 1 else None, index, top)
        if name == "lambda":
            axes.axhline(1, color=GREY, linestyle="--", label=t("open.plot.stable"))
        if any("boundary" in average["status"] for average in series.values()):
            axes.plot([], [], "o", color=GREY, mfc="white", label=t("open.plot.boundary"))
        every = -(-len(times) // _MOST_TICKS)
        labels = result["occasion_labels"][::every]
        axes.set_xticks(times[::every], labels)
        if sum(map(len, labels)) > 55:
            figure.autofmt_xdate(rotation=35)
        axes.set(xlim=(-0.04 * times[-1], 1.04 * times[-1]), ylim=(-0.03 * top, 1.03 * top))
        axes.set(xlabel=t("open.occasion"), ylabel=t(f"open.symbol.{name}"))
        axes.yaxis.set_major_formatter(
            lambda value, _: t("open.number", value=round(float(value), 6))
        )
        if axes.get_legend_handles_labels()[0]:
            legend_below(figure, 3)

    description = t("open.plot.description", title=title)
    return Plot(f"{family}-{name}".replace("_", "-"), title, description, draw, (7.0, 3.2))


def _ceiling(series: Mapping[str, Json], least: float) -> float:
    """High enough for every estimate, but one vast interval must not flatten the rest."""
    estimates, limits = (
        [least, *(value for average in series.values() for value in average[key] if value)]
        for key in ("estimate", "ucl")
    )
    return float(min(max(*limits, *estimates) * 1.05, 2.5 * max(estimates)))


def _draw_series(
    axes: "Axes", places: np.ndarray, average: Json, label: str | None, index: int, top: float
) -> None:
    estimate, lower, upper = (np.array(average[key], float) for key in ("estimate", "lcl", "ucl"))
    boundary = np.array(average["status"]) == "boundary"
    colour, marker = PALETTE[index % len(PALETTE)], _MARKERS[index]
    upper = np.where(np.isnan(upper), np.inf, upper)
    axes.vlines(places, lower, np.minimum(upper, 2 * top), color=colour, linewidth=1.6)
    axes.plot(places, estimate, color=colour, linewidth=1, alpha=0.45)
    axes.plot(places[~boundary], estimate[~boundary], marker, color=colour, label=label)
    axes.plot(places[boundary], estimate[boundary], marker, color=colour, mfc="white")
