"""How many animals there are, and whether they are falling: the first screen of the results."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from ...records.problems import Json
from ...reporting.document import Block, Facts, Paragraph, Plot, Section, Table
from ...reporting.language import MISSING, Translator
from ...reporting.plotting import BLUE, GREY, ORANGE, legend_below
from ..models.trend import LEAST_YEARS
from .closed import abundance_cells
from .density import density_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def answer_section(estimates: Json, t: Translator) -> Section:
    found, part = estimates["species"][0], estimates["counted_part"]
    years, trend = found["years"], found["trend"]
    facts = []
    if known := [session for session in found["sessions"] if session["abundance"]["estimate"]]:
        label = "traps.answer.animals_in" if part["name"] else "traps.answer.animals"
        label = t(label, day=known[-1]["nights"][0], part=part["name"])
        facts.append((label, "{} ({})".format(*abundance_cells(known[-1]["abundance"], t))))
    if dense := [session for session in found["sessions"] if session["density"]["D"]]:
        label = t("traps.answer.density", day=dense[-1]["nights"][0])
        facts.append((label, density_text(dense[-1]["density"], t)))
    if not trend["reason"]:
        facts.append((t("traps.answer.change"), _change(trend["estimate"], t)))
    blocks: list[Block] = [Facts(facts)] if facts else []
    if not known:
        reason = t(f"closed.withheld.{years[-1]['reason']}")
        blocks.append(Paragraph(t("closed.sentence.none", reason=reason)))
    blocks.append(Paragraph(trend_sentence(trend, t)))
    if any(session["looks_divided"] for session in found["sessions"]):
        blocks.append(Paragraph(t("traps.looks_divided"), warning=True))
    if part["blocks"] > 1:
        blocks.append(Paragraph(t("traps.blocks_added")))
    if len(years) > 1:
        blocks.append(_years_plot(years, trend, t))
    return Section(found["species"], blocks)


def trend_sentence(trend: Json, t: Translator) -> str:
    if trend["reason"]:
        return t("traps.yearly.too_few_years", least=LEAST_YEARS)
    return t(
        f"traps.yearly.{trend['verdict']}",
        first=trend["years"][0],
        last=trend["years"][-1],
        animals=_signed(t.number(abs(trend["animals_a_year"]), 1), trend["animals_a_year"]),
        **{name: _change(trend[name], t) for name in ("estimate", "lower", "upper")},
    )


def years_table(years: Sequence[Json], t: Translator) -> Table:
    names = ("year", "most_caught", "estimate", "interval", "sessions_used", "in_trend")
    rows = [
        [
            str(year["year"]),
            t.number(year["most_caught"]),
            *abundance_cells(year, t),
            t.number(year["sessions"]),
            "✓" if year["in_trend"] else MISSING,
        ]
        for year in years
    ]
    return Table(t("traps.yearly.title"), [t(f"traps.fact.{name}") for name in names], rows)


def _change(share: float, t: Translator) -> str:
    return _signed(t.percent(abs(share), 1), share)


def _signed(text: str, value: float) -> str:
    return ("−" if value < 0 else "+") + text


def _years_plot(years: Sequence[Json], trend: Json, t: Translator) -> Plot:
    known = [year for year in years if year["estimate"]]

    def draw(figure: "Figure") -> None:
        axes = figure.subplots()
        caught = [year["most_caught"] for year in years]
        axes.plot(
            [y["year"] for y in years], caught, "s", color=ORANGE, label=t("traps.fact.animals")
        )
        for used, colour, label in ((True, BLUE, "estimate"), (False, GREY, "left_out")):
            if some := [year for year in known if year["in_trend"] == used]:
                when, middles = ([year[name] for year in some] for name in ("year", "estimate"))
                reach = [[abs(y[end] - y["estimate"]) for y in some] for end in ("lower", "upper")]
                words = t(f"traps.trend.{label}")
                axes.errorbar(when, middles, reach, fmt="o", color=colour, capsize=3, label=words)
        if middle := trend["middle"]:
            span = range(trend["years"][0], trend["years"][-1] + 1)
            line = [
                middle["animals"] * math.pow(1 + trend["estimate"], year - middle["year"])
                for year in span
            ]
            axes.plot(span, line, "--", color=BLUE, label=t("traps.trend.line"))
        # One vague year must not flatten the others.
        highest = max(1, *caught, *(year["estimate"] for year in known))
        axes.set_ylim(0, min(axes.get_ylim()[1], 2.5 * highest))
        axes.set_ylabel(t("traps.trend.animals"))
        axes.xaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
        axes.xaxis.set_major_formatter("{x:.0f}")
        legend_below(figure, 3)

    return Plot("years", t("traps.yearly.title"), trend_sentence(trend, t), draw, (7.0, 2.4))
