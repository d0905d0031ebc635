"""The comparison of habitat plots, in words and a plot."""

from textwrap import fill
from typing import TYPE_CHECKING

from ...records.problems import Json
from ...reporting.document import Block, Document, Paragraph, Plot, Section, Table
from ...reporting.language import MISSING, Translator
from ...reporting.plotting import BLUE, ORANGE
from ..models.habitat.comparison import MEASURES, USES

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_ALPHA = 0.05


def habitat_document(compared: Json, t: Translator) -> Document:
    section = Section(t("habitat.title"), habitat_blocks(compared, t))
    return Document(habitat_sentence(compared, t), [section], [t("habitat.methods")])


def habitat_sentence(compared: Json, t: Translator) -> str:
    tested = {name: test for name, test in compared["measures"].items() if not test["reason"]}
    if not tested:
        return t(f"habitat.reason.{compared['measures']['small_trees']['reason']}")
    differences = [
        t(f"habitat.{'more' if test['z'] > 0 else 'less'}.{name}", p=_p_words(_best_p(test), t))
        for name, test in tested.items()
        if _best_p(test) < _ALPHA
    ]
    if differences:
        return t("habitat.differs", differences=", ".join(differences))
    return t("habitat.alike", **compared["plots"])


def habitat_blocks(compared: Json, t: Translator) -> list[Block]:
    measures = compared["measures"]
    columns = [t("habitat.measure"), *(t(f"habitat.plots.{use}") for use in USES), "U", "z", "p"]
    rows = [
        [
            t(f"habitat.measure.{name}"),
            *(_spread(test[use], name, t) for use in USES),
            t.number(test["U"], 1),
            t.number(test["z"], 2),
            MISSING if test["reason"] else t.p_value(_best_p(test)),
        ]
        for name, test in measures.items()
    ]
    withheld = [
        Paragraph(
            t(
                "habitat.withheld",
                measure=t(f"habitat.measure.{name}"),
                reason=t(f"habitat.reason.{test['reason']}"),
            ),
            warning=True,
        )
        for name, test in measures.items()
        if test["reason"]
    ]
    return [Table(t("habitat.table"), columns, rows), *withheld, _plot(measures, t)]


def _best_p(test: Json) -> float:
    return float(test["p_value"] if test["p_exact"] is None else test["p_exact"])


def _p_words(p: float, t: Translator) -> str:
    return f"p {t.p_value(p, equals=True)}"


def _spread(group: Json, measure: str, t: Translator) -> str:
    if not group["n"]:
        return MISSING
    decimals = 1 if measure == "canopy_opening" else 0
    median, low, high = (t.number(group[name], decimals) for name in ("median", "q1", "q3"))
    return f"{median} ({low}–{high}), n\u00a0=\u00a0{group['n']}"


def _plot(measures: Json, t: Translator) -> Plot:
    def draw(figure: "Figure") -> None:
        for axes, name in zip(figure.subplots(1, len(MEASURES)), MEASURES, strict=True):
            for place, (use, colour) in enumerate(zip(USES, (BLUE, ORANGE), strict=True)):
                if (group := measures[name][use])["n"]:
                    middle = group["median"]
                    reach = [[middle - group["q1"]], [group["q3"] - middle]]
                    axes.errorbar(place, middle, reach, fmt="o", color=colour, capsize=6, ms=8)
            axes.set_xticks([0, 1], [fill(t(f"choice.use.{use}"), 12) for use in USES], fontsize=9)
            axes.set_xlim(-0.6, 1.6)
            axes.set_ylim(0, max(1, axes.get_ylim()[1] * 1.05))
            axes.set_ylabel(t(f"habitat.measure.{name}"), fontsize=9)
            axes.yaxis.set_major_formatter(lambda value, _: t.number(value, 1 if value % 1 else 0))
            axes.grid(visible=False, axis="x")

    return Plot("habitat", t("habitat.table"), t("habitat.plot.about"), draw, (7.0, 3.2))
