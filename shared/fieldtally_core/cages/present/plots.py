"""Temperatures, rates, the fit against the cages, the hazards and the posteriors."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ...records.problems import Json
from ...reporting.document import Plot
from ...reporting.language import Translator
from ...reporting.plotting import BLUE, GREY, PALETTE, RED

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis
    from matplotlib.figure import Figure

_MARKERS = "osD^vP*"
_MAX_PANELS = 12
_MAX_LEGEND = 14


def _plot(name: str, t: Translator, draw: Any, size: tuple[float, float] = (7.0, 3.8)) -> Plot:
    key = f"cages.plot.{name}"
    return Plot(name, t(f"{key}.title"), t(f"{key}.description"), draw, size)


def _tick_numbers(axis: "Axis", t: Translator) -> None:
    def written(value: float, _: float) -> str:
        return t.number(value, len(f"{value:.6f}".rstrip("0").partition(".")[2]))

    axis.set_major_formatter(written)


def _panels(figure: "Figure", count: int, **shared: bool) -> list["Axes"]:
    columns = min(count, 2)
    grid = figure.subplots(math.ceil(count / columns), columns, squeeze=False, **shared).ravel()  # type: ignore[call-overload]
    for spare in grid[count:]:
        spare.remove()
    return list(grid[:count])


def _by_site(axes: "Axes", cages: Sequence[Json], x: str, y: str) -> list[Any]:
    """Returns what the legend should show."""
    sites = sorted({cage["site"] for cage in cages})
    points = []
    for at, site in enumerate(sites):
        own = [cage for cage in cages if cage["site"] == site]
        points += axes.plot(
            [cage[x] for cage in own],
            [cage[y] for cage in own],
            _MARKERS[at % len(_MARKERS)],
            color=PALETTE[at % len(PALETTE)],
            markersize=4.5,
            alpha=0.8,
            label=site,
            clip_on=False,
        )
    return points if len(sites) <= _MAX_LEGEND else []


def _site_legend(figure: "Figure", points: list[Any]) -> None:
    if points:
        widest = max(len(point.get_label()) for point in points)
        figure.legend(handles=points, loc="outside lower center", ncols=max(1, 70 // (widest + 9)))


def temperature_plots(sites: Json, t: Translator) -> Iterator[Plot]:
    listed = list(sites.items())
    for page, first in enumerate(range(0, len(listed), _MAX_PANELS), 1):
        plot = _temperature_plot(dict(listed[first : first + _MAX_PANELS]), t)
        yield replace(plot, name=f"{plot.name}-{page}") if first else plot


def _temperature_plot(shown: Json, t: Translator) -> Plot:
    def draw(figure: "Figure") -> None:
        from matplotlib import dates

        for axes, (site, readings) in zip(
            _panels(figure, len(shown), sharey=True), shown.items(), strict=True
        ):
            daily = readings["daily"]
            days = np.array(daily["day"], "datetime64[D]").astype(np.int64) + 0.5
            # A hole after each run of days, so that no line is drawn across a gap.
            breaks = np.flatnonzero(np.diff(days) > 1) + 1
            x, low, mean, high = (
                np.insert(np.array(values, float), breaks, np.nan)
                for values in (days, daily["min_c"], daily["mean_c"], daily["max_c"])
            )
            drawn: list[Any] = axes.plot(x, mean, color=BLUE, linewidth=1.2)
            drawn.append(axes.fill_between(x, low, high, color=BLUE, alpha=0.2, linewidth=0))
            gaps = (
                np.array(readings["gaps"], "datetime64[m]").astype(np.int64).reshape(-1, 2) / 1440
            )
            drawn.append(
                axes.broken_barh(
                    [(start, end - start) for start, end in gaps],
                    (0, 1),
                    transform=axes.get_xaxis_transform(),
                    color=RED,
                    alpha=0.25,
                )
            )
            axes.xaxis.set_major_locator(dates.AutoDateLocator(minticks=2, maxticks=4))  # type: ignore[no-untyped-call]
            axes.xaxis.set_major_formatter(dates.DateFormatter("%Y-%m-%d"))  # type: ignore[no-untyped-call]
            axes.tick_params(labelsize=8.5)
            axes.set_title(site, loc="left", fontsize=10.5)
            _tick_numbers(axes.yaxis, t)
        figure.supylabel("°C", fontsize=10.5)
        labels = [t(f"cages.plot.{name}") for name in ("daily_mean", "daily_range", "gap")]
        figure.legend(drawn, labels, loc="outside lower center", ncols=3)

    return _plot("temperatures", t, draw, (7.0, 1.0 + 1.6 * math.ceil(len(shown) / 2)))


def rates_plot(cages: Sequence[Json], t: Translator) -> Plot:
    rated = [c for c in cages if c["moult_rate"] is not None and c["left_out"] != "lifted_twice"]

    def draw(figure: "Figure") -> None:
        panels = figure.subplots(1, 3, sharey=True)
        for axes, rate in zip(panels, ("moult_rate", "death_rate", "loss_rate"), strict=True):
            points = _by_site(axes, rated, "days", rate)
            axes.set_title(t(f"cages.column.{rate}"), fontsize=10.5)
            axes.set_xlim(left=0)
            _tick_numbers(axes.yaxis, t)
        panels[0].set_ylabel(t("cages.plot.per_day"))
        panels[1].set_xlabel(t("cages.plot.days"))
        _site_legend(figure, points)

    return _plot("rates", t, draw, (7.0, 3.4))


def fitted_plot(found: Json, t: Translator) -> Plot:
    cages = [
        {**cage, "observed": cage["adults"] / (cage["adults"] + cage["alive"])}
        for cage in found["cages"]
        if cage["fitted"] is not None
    ]

    def draw(figure: "Figure") -> None:
        course, match = figure.subplots(1, 2, sharey=True, width_ratios=[3, 2])
        points = _by_site(course, cages, "degree_days", "observed")
        fitted = [cage["degree_days"] for cage in cages], [cage["fitted"] for cage in cages]
        points += course.plot(*fitted, "k_", markersize=6, label=t("cages.plot.fitted"))
        base = t.number(found["basis"]["base"], 1)
        course.set(xlabel=t("cages.plot.degree_days", base=base), ylabel=t("cages.plot.observed"))
        match.plot([0, 1], [0, 1], "--", color=GREY, linewidth=1)
        _by_site(match, cages, "fitted", "observed")
        match.set(xlabel=t("cages.plot.fitted"), xticks=[0, 0.5, 1])
        _tick_numbers(course.xaxis, t)
        for axis in (course.yaxis, match.xaxis):
            axis.set_major_formatter(lambda share, _: t.percent(share, 0))
        _site_legend(figure, points)

    return _plot("fitted", t, draw)


def hazard_plot(found: Json, t: Translator) -> Plot:
    def draw(figure: "Figure") -> None:
        panels = _panels(figure, len(found["curves"]), sharey=True)
        for axes, (model, curves) in zip(panels, found["curves"].items(), strict=True):
            curve = curves["hazard"]
            axes.plot(curve["ratio"], curve["median"], color=BLUE, linewidth=2)
            axes.fill_between(curve["ratio"], curve["lower"], curve["upper"], alpha=0.2, lw=0)
            axes.set_title(t(f"cages.model.{model}"), fontsize=10.5)
            axes.set(xlabel=t("cages.plot.ratio"), xlim=(0, None))
            _tick_numbers(axes.xaxis, t)
            _tick_numbers(axes.yaxis, t)
        panels[0].set_ylabel(t("cages.plot.hazard_a_day"))

    return _plot("hazard", t, draw, (7.0, 3.2))


def posterior_plot(found: Json, model: str, t: Translator) -> Plot:
    posteriors = found["curves"][model]["posteriors"]

    def draw(figure: "Figure") -> None:
        panels = figure.subplots(1, len(posteriors))
        for axes, (name, bins) in zip(panels, posteriors.items(), strict=True):
            edges = np.linspace(bins["low"], bins["high"], len(bins["counts"]) + 1)
            axes.stairs(bins["counts"], edges, fill=True, alpha=0.6)
            figures = found["models"][model]["parameters"][name]
            for figure_name, style in (("mean", "-"), ("lower", ":"), ("upper", ":")):
                axes.axvline(figures[figure_name], color="black", linestyle=style, linewidth=1)
            axes.set(xlabel=t(f"cages.parameter.{name}"), yticks=[])
            axes.locator_params(axis="x", nbins=3)
            axes.tick_params(labelsize=8.5)
            axes.spines["left"].set_visible(False)
            _tick_numbers(axes.xaxis, t)

    title = t("cages.plot.posterior.title", model=t(f"cages.model.{model}"))
    return Plot(
        f"posterior-{model}", title, t("cages.plot.posterior.description"), draw, (7.0, 2.2)
    )
