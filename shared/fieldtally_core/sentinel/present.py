"""Sentinel herds' results, in words and plots."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from ..herds.present.visits import visits_section
from ..herds.records.kinds import COUNT, EXCLUSION, herd_key
from ..herds.records.zone import zone_of
from ..protocol import Study
from ..records.problems import Json
from ..records.record import Record
from ..reporting.document import Block, Document, Facts, Paragraph, Plot, Section, Table
from ..reporting.language import Translator
from ..reporting.plotting import BLUE, GREY, ORANGE, legend_below, tick_shares
from .models.variance import FACTORS
from .settings import Season

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FEW_INFESTED = 100
_PERIODS_PLOTTED = 14


def summary(decision: Json, t: Translator) -> str:
    if decision["scope"] is None:
        return t("sentinel.summary.not_begun")
    due = sum(month["herds"] for month in decision["due"])
    key = f"sentinel.summary.{decision['status']}"
    return t(key, year=decision["scope"], count=due, number=t.number(due))


def study_document(season: Season, decision: Json, found: Json | None, t: Translator) -> Document:
    due = [(_names([month["month"]], t), t.number(month["herds"])) for month in decision["due"]]
    sections = [Section(t("sentinel.section.due"), [Facts(due)])]
    if found:
        sections += _sections(found, [Paragraph(_finding(found, t))], t)
    return Document(summary(decision, t), sections, _methods(season, t))


def file_document(season: Season, found: Json, t: Translator) -> Document:
    return Document(_finding(found, t), _sections(found, [], t), _methods(season, t))


def settings_rows(season: Season, t: Translator) -> list[tuple[str, str]]:
    return [
        (t("sentinel.setting.first_month"), _names([season.first_month], t)),
        (t("sentinel.setting.last_month"), _names([season.last_month], t)),
        (t("sentinel.setting.count_cost"), t.number(season.count_cost, 2)),
    ]


def is_rough(found: Json) -> bool:
    """Whether a plan should take the interval's lower end rather than the estimate."""
    return _infested(found) < _FEW_INFESTED


def visit_list(
    study: Study, records: Sequence[Record], t: Translator, villages: Collection[str], day: str
) -> Document:
    """The herds that are not excluded and have no count in the month of `day`."""
    done = {
        herd_key(record.data["herd"])
        for record in records
        if record.kind == EXCLUSION or (record.kind == COUNT and record.observed_on[:7] == day[:7])
    }
    due = [row for key, row in zone_of(study).farms.items() if key not in done]
    month = _names([int(day[5:7])], t)
    headline = t("sentinel.visit.month", month=month, year=day[:4])
    if not Season.of(study.settings).place(day):
        headline = t("sentinel.visit.off_season", month=month)
    section = visits_section(due, ["herd"], villages, t("sentinel.visit.advice"), t)
    return Document(headline, [section])


def _infested(found: Json) -> int:
    return int(sum(year["infested"] for year in found["years"]))


def _names(months: Iterable[int], t: Translator) -> str:
    names = t("sentinel.months").split()
    return " + ".join(names[month - 1] for month in months)


def _methods(season: Season, t: Translator) -> list[str]:
    months = _names(season.months, t)
    return [
        t("sentinel.methods.sensitivity", months=months, cost=season.count_cost),
        t("sentinel.methods.interval"),
        t("sentinel.methods.variance"),
        t("herds.methods.source"),
    ]


def _finding(found: Json, t: Translator) -> str:
    if found["best"] is None:
        return t(f"sentinel.reason.{found['reason']}")
    shares = {name: t.percent(found[name], 0) for name in ("lower", "upper")}
    share = t.percent(found["sensitivity"])
    return t("sentinel.finding", month=_names(found["best"], t), sensitivity=share, **shares)


def _sections(found: Json, lead: list[Block], t: Translator) -> list[Section]:
    sections = [Section(t("sentinel.section.sensitivity"), [*lead, *_sensitivity(found, t)])]
    if found["anova"]["residual"]:
        sections.append(Section(t("sentinel.section.variance"), _variance(found["anova"], t)))
    sections.append(Section(t("sentinel.section.herds"), list(_herds(found, t))))
    return [section for section in sections if section.blocks]


def _sensitivity(found: Json, t: Translator) -> Iterator[Block]:
    if found["best"] is None:
        return
    if found["reason"]:
        yield Paragraph(t(f"sentinel.reason.{found['reason']}"), warning=True)
    periods = found["periods"]
    if is_rough(found):
        infested, lower = _infested(found), t.percent(found["lower"], 0)
        yield Paragraph(t("sentinel.note.few", count=infested, lower=lower), warning=True)
        # A few herds can give years that agree by chance, and so a margin that misleads.
        periods = [period | {"half_width": None} for period in periods]
    best_of_size = {len(one["months"]): one for one in sorted(periods, key=lambda p: p["mean"])}
    best = [best_of_size[size] for size in sorted(best_of_size)]
    yield _period_table("best", best, [], t)
    plotted = periods
    if len(periods) > _PERIODS_PLOTTED:
        plotted = [one for one in periods if len(one["months"]) == 1] + best[1:3]
    yield _plot(plotted, found["best"], t)
    yield _period_table("all", periods, list(periods[0]["by_year"]), t)


def _period_table(name: str, periods: list[Json], years: list[str], t: Translator) -> Table:
    measures = (t(f"sentinel.column.{key}") for key in ("mean", "half_width", "points_per_cost"))
    rows = [
        [
            _names(period["months"], t),
            *(t.percent(period["by_year"][year]) for year in years),
            t.percent(period["mean"]),
            t.percent(period["half_width"]),
            t.number(period["points_per_cost"], 2),
        ]
        for period in periods
    ]
    columns = [t("sentinel.column.months"), *years, *measures]
    return Table(t(f"sentinel.table.{name}"), columns, rows, folded=bool(years))


def _plot(periods: list[Json], best: list[int], t: Translator) -> Plot:
    def draw(figure: "Figure") -> None:
        axes = figure.subplots()
        years = [
            (share, row)
            for row, period in enumerate(periods)
            for share in period["by_year"].values()
            if share is not None
        ]
        axes.plot(*zip(*years, strict=True), "|", color=GREY, label=t("sentinel.plot.year"))
        for is_best, style, colour, name in (
            (False, "o", BLUE, "mean"),
            (True, "D", ORANGE, "best"),
        ):
            rows = [row for row, one in enumerate(periods) if (one["months"] == best) == is_best]
            axes.errorbar(
                [periods[row]["mean"] for row in rows],
                rows,
                xerr=[periods[row]["half_width"] or 0 for row in rows],
                fmt=style,
                color=colour,
                label=t(f"sentinel.plot.{name}"),
            )
        axes.set_yticks(range(len(periods)), [_names(period["months"], t) for period in periods])
        axes.set(
            xlim=(-0.02, 1.02), ylim=(len(periods) - 0.4, -0.6), xlabel=t("sentinel.plot.axis")
        )
        tick_shares(axes.xaxis, t)
        legend_below(figure, 3)

    size = (7.0, 1.3 + 0.24 * len(periods))
    return Plot("sensitivity", t("sentinel.plot.title"), t("sentinel.plot.description"), draw, size)


def _variance(anova: Json, t: Translator) -> list[Block]:
    decimals = {"sum_of_squares": 4, "df": 0, "f": 3, "p": 3, "f_arcsine": 3, "p_arcsine": 3}
    rows = [
        [
            t(f"sentinel.source.{source}"),
            *(t.number(anova[source].get(name), places) for name, places in decimals.items()),
        ]
        for source in (*FACTORS, "residual")
    ]
    columns = [t(f"sentinel.column.{name}") for name in ("source", *decimals)]
    blocks: list[Block] = [Table("", columns, rows)]
    if anova["reason"]:
        blocks.append(Paragraph(t(f"sentinel.reason.{anova['reason']}"), warning=True))
    return blocks


def _herds(found: Json, t: Translator) -> Iterator[Block]:
    counts = ("herds", "infested", "incomplete")
    rows = [[str(year["year"]), *(t.number(year[n]) for n in counts)] for year in found["years"]]
    if rows:
        yield Table("", [t(f"sentinel.column.{name}") for name in ("year", *counts)], rows)
    for cause, count in found["unused_counts"].items():
        if count:
            yield Paragraph(t(f"sentinel.note.{cause}", count=count))
