"""The models' estimates side by side, and each occasion's catch."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING

from ...records.problems import Json
from ...reporting.document import Plot
from ...reporting.language import Translator
from ...reporting.plotting import BLUE, GREY, ORANGE, legend_below

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_LABELS = 10


def models_plot(models: Mapping[str, Json], chosen: str, caught: int, t: Translator) -> Plot:
    def draw(figure: "Figure") -> None:
        axes = figure.subplots()
        for row, (name, model) in enumerate(models.items()):
            colour, marker = (BLUE, "D") if name == chosen else (GREY, "o")
            if model["lcl"] is not None:
                axes.plot([model["lcl"], model["ucl"]], [row, row], color=colour)
            label = t("closed.chosen") if name == chosen else None
            axes.plot(model["N"], row, marker, color=colour, label=label)
        axes.axvline(caught, color=ORANGE, linestyle="--", label=t("closed.caught"))
        axes.set_yticks(range(len(models)), list(models))
        axes.invert_yaxis()
        # One vague model would otherwise squeeze the others into a corner.
        furthest = max(models[chosen]["ucl"], *(model["N"] for model in models.values()))
        axes.set_xlim(right=min(axes.get_xlim()[1], caught + 3 * (furthest - caught) + 2))
        axes.set_xlim(left=caught - (axes.get_xlim()[1] - caught) / 20)
        axes.locator_params(axis="x", integer=True)
        axes.xaxis.set_major_formatter(lambda animals, _: t.number(animals))
        axes.set_xlabel(t("closed.plot.animals"))
        legend_below(figure, 2)

    return Plot(
        "abundance-by-model",
        t("closed.plot.models"),
        t("closed.plot.models.description", caught=t.number(caught), model=chosen),
        draw,
        size=(7.0, 1.4 + 0.24 * len(models)),
    )


def catches_plot(result: Json, t: Translator) -> Plot:
    labels, new = result["occasion_labels"], result["counts"]["u"]
    again = [caught - first for caught, first in zip(result["counts"]["n"], new, strict=True)]

    def draw(figure: "Figure") -> None:
        axes, places = figure.subplots(), range(len(labels))
        axes.bar(places, new, color=BLUE, label=t("closed.new"))
        axes.bar(places, again, bottom=new, color=ORANGE, label=t("closed.recaptured"))
        step = math.ceil(len(labels) / _MOST_LABELS)
        shown = [label[:20] for label in labels[::step]]
        slanted = sum(map(len, shown)) > 55
        axes.set_xticks(
            places[::step], shown, rotation=30 * slanted, ha="right" if slanted else "center"
        )
        axes.locator_params(axis="y", integer=True)
        axes.grid(axis="x", visible=False)
        axes.set(xlabel=t("closed.occasion"), ylabel=t("closed.caught"))
        legend_below(figure, 2)

    description = t("closed.plot.catches.description", new=sum(new), recaptured=sum(again))
    return Plot("catches", t("closed.plot.catches"), description, draw, size=(7.0, 3.2))
