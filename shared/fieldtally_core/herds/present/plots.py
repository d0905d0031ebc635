"""A survey's path towards the stopping curve, and its bounds against the threshold."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ...records.problems import Json
from ...reporting.document import Plot
from ...reporting.language import Translator
from ...reporting.plotting import BLUE, GREY, ORANGE, RED, legend_below, tick_counts, tick_shares
from ..settings import Plan
from .wording import confidence, prevalence_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def path_plot(plan: Plan, n: int, horizon: int, infested_at: Sequence[int], t: Translator) -> Plot:
    """Observed up to `n`. `infested_at` holds the known infested positions up to the horizon."""
    x = sum(position <= n for position in infested_at)

    def steps(start: int, end: int, height: int) -> tuple[list[int], list[int]]:
        rises = [position for position in infested_at if start < position <= end]
        return [start, *rises, end], [*range(height, height + len(rises) + 1), height + len(rises)]

    def draw(figure: "Figure") -> None:
        axes = figure.subplots()
        top = max(plan.stop_at, len(infested_at)) * 1.15 + 0.7
        edge = plan.max_herds * 1.04
        across = [plan.min_herds, plan.min_herds, plan.max_herds, plan.max_herds]
        up = [top, plan.stop_at, plan.stop_at, -top]
        axes.fill([*across, edge, edge], [*up, -top, top], color=ORANGE, alpha=0.14, linewidth=0)
        axes.plot(across, up, color=ORANGE, linewidth=2, label=t("herds.plot.stopping_curve"))
        label = t("herds.plot.path")
        axes.step(*steps(0, n, 0), where="post", color=BLUE, linewidth=2.4, label=label)
        if n < horizon:
            label = t("herds.plot.if_clean")
            axes.step(*steps(n, horizon, x), ":", where="post", color=GREY, label=label)
        axes.plot(n, x, "o", color=BLUE, markersize=9, markeredgecolor="white", clip_on=False)
        axes.set(xlim=(0, edge), ylim=(-0.04 * top, top))
        axes.set(xlabel=t("herds.plot.draws"), ylabel=t("herds.plot.infested"))
        tick_counts(axes.xaxis, t)
        tick_counts(axes.yaxis, t)
        legend_below(figure, 3)

    description = t("herds.plot.path.description", n=n, infested=x, stop_at=plan.stop_at)
    return Plot("path", t("herds.plot.path.title"), description, draw)


def bounds_plot(plan: Plan, figures: Json, t: Translator) -> Plot:
    lower, estimate, upper = figures["lower"], figures.get("estimate"), figures["upper"]
    threshold = t.share(plan.threshold)

    def draw(figure: "Figure") -> None:
        axes = figure.subplots()
        edge = min(1.0, 1.15 * max(upper, estimate or 0, plan.threshold))
        if estimate is not None:
            label = t("herds.plot.estimate")
            axes.plot(estimate, 0, "o", color=BLUE, markersize=11, clip_on=False, label=label)
        label = t("herds.plot.bounds", level=confidence(plan, t))
        axes.plot([lower, upper], [0, 0], "|-", color=BLUE, ms=18, mew=2, lw=2.4, label=label)
        label = t("herds.plot.threshold", threshold=threshold)
        axes.axvline(plan.threshold, color=RED, linestyle="--", label=label)
        axes.axvspan(plan.threshold, edge, color=RED, alpha=0.07, linewidth=0)
        axes.set(xlim=(0, edge), yticks=[], xlabel=t("herds.plot.prevalence"))
        axes.spines["left"].set_visible(False)
        tick_shares(axes.xaxis, t)
        legend_below(figure, 3)

    description = t(
        "herds.plot.bounds.description",
        lower=prevalence_text(lower, t),
        upper=prevalence_text(upper, t),
        threshold=threshold,
    )
    return Plot("bounds", t("herds.plot.bounds.title"), description, draw, (7.0, 1.9))
