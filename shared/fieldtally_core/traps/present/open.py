"""The open models' results in words, tables and plots."""

import itertools
from collections.abc import Iterator

from ...records.problems import Json, Problem
from ...reporting.document import Block, Facts, Paragraph, Section, Table
from ...reporting.language import MISSING, Translator
from ..models.open.goodness_of_fit import COMPONENTS
from .open_plots import average_plot

_SHOWN_MODELS = 6
_WIDEST_USEFUL = 0.8
_POOR_FIT = 0.05
_HOPELESS_C_HAT = 3


def open_sentence(result: Json, t: Translator) -> str:
    """Survival and growth over the latest interval for which both have useful limits."""
    if result["reason"]:
        return Problem.from_json(result["reason"]).message(t)
    phi, growth = (result["link_barker"]["model_average"][name] for name in ("phi", "lambda"))
    usable = [
        at
        for at, (lower, upper) in enumerate(zip(phi["lcl"], phi["ucl"], strict=True))
        if upper and growth["ucl"][at] and upper - lower < _WIDEST_USEFUL
        if not _rests_on_minority(growth, at)
    ]
    if not usable:
        return t("open.sentence.unsure")
    at = usable[-1]
    trend = "rising" if growth["lcl"][at] > 1 else "falling" if growth["ucl"][at] < 1 else "unclear"
    if any(warning["code"] == "open_few_recaptured" for warning in result["warnings"]):
        trend = "sparse"
    decimals = _decimals(result)
    return t(
        "open.sentence",
        start=result["occasion_labels"][at],
        end=result["occasion_labels"][at + 1],
        unit=_unit(result, t),
        phi=_with_limits(phi, at, decimals - 1, t),
        growth=_with_limits(growth, at, decimals - 1, t),
        trend=t(f"open.trend.{trend}"),
    )


def open_sections(result: Json, t: Translator) -> list[Section]:
    """A result may also hold `median_c_hat`, as that function returns it."""
    counts = [
        (t(f"open.count.{key}"), t.number(result[key]))
        for key in ("animals", "occasions", "losses")
    ]
    problems = [result["reason"], *result["warnings"]]
    warnings = [
        Paragraph(Problem.from_json(one).message(t), warning=True) for one in problems if one
    ]
    sections = [Section(t("open.data"), [Facts(counts), *warnings])]
    if result["reason"]:
        return sections
    for family in ("cjs", "link_barker"):
        blocks = [
            *_averages(result, family, _unit(result, t), t),
            *_model_tables(result, family, t),
            _summed_weights(result[family]["summed_weights"], t),
        ]
        sections.append(Section(t(f"open.{family}"), blocks))
    return [*sections, Section(t("open.fit"), list(_fit(result, t)))]


def open_methods(t: Translator) -> list[str]:
    return [t(f"open.methods.{topic}") for topic in ("cjs", "link_barker", "averaging", "fit")]


def _unit(result: Json, t: Translator) -> str:
    if unit := result.get("interval_unit"):
        return t(f"open.unit.{unit}")
    return t("open.unit.interval" if set(result["intervals"]) == {1} else "open.unit.time")


def _decimals(result: Json) -> int:
    """Rates per day are all close to 0 or 1, and need more digits than rates per interval."""
    intervals = sorted(result["intervals"])
    return 2 + len(str(int(intervals[len(intervals) // 2])))


def _group_name(group: str, t: Translator) -> str:
    return t(f"open.group.{group}") if t.knows(f"open.group.{group}") else group


def _with_limits(average: Json, at: int, decimals: int, t: Translator) -> str:
    estimate, lower, upper = (
        t.number(average[key][at], decimals) for key in ("estimate", "lcl", "ucl")
    )
    if (average["ucl"][at] or float("inf")) > 1000:
        upper = "∞"
    return t("open.with_limits", estimate=estimate, lower=lower, upper=upper)


def _rests_on_minority(average: Json, at: int) -> bool:
    return bool(average["weight_excluded"][at] > 0.5)


def _averages(result: Json, family: str, unit: str, t: Translator) -> Iterator[Block]:
    labels, notes = result["occasion_labels"], set()
    spans = [f"{start} → {end}" for start, end in itertools.pairwise(labels)]
    for name, averages in result[family]["model_average"].items():
        by_group = averages if family == "cjs" else {"all": averages}
        series = {_group_name(group, t): average for group, average in by_group.items()}
        title = t(f"open.parameter.{name}", unit=unit)
        length = len(next(iter(series.values()))["estimate"])
        rows = [[label] for label in (labels[-length:] if name == "p" else spans)]
        columns = [t("open.occasion" if name == "p" else "open.interval")]
        for group, average in series.items():
            columns += [t("open.column.estimate", group=group), t("open.column.se")]
            for at, row in enumerate(rows):
                cells, note = _cells(average, at, 3 if name == "p" else _decimals(result), t)
                row += cells
                notes.add(note)
        if any(value is not None for average in series.values() for value in average["estimate"]):
            yield average_plot(result, family, name, series, title, t)
        yield Table(title, columns, rows, folded=True)
    yield from (Paragraph(t(f"open.note.{note}")) for note in sorted(notes - {"ok"}))


def _cells(average: Json, at: int, decimals: int, t: Translator) -> tuple[list[str], str]:
    """An estimate and its error, and the note that they call for."""
    status = average["status"][at]
    if status == "confounded":
        return [t("open.not_estimable"), MISSING], status
    if status == "boundary":
        estimate = t.number(average["estimate"][at], decimals)
        return [t("open.at_boundary", estimate=estimate), MISSING], status
    text, se = _with_limits(average, at, decimals, t), t.number(average["se"][at], decimals)
    if _rests_on_minority(average, at):
        return [f"{text} †", se], "minority"
    return [text, se], status


def _model_tables(result: Json, family: str, t: Translator) -> Iterator[Block]:
    criterion, models = result["criterion"], result[family]["models"]
    measure = "deviance" if family == "cjs" else "neg2logL"
    columns = [
        t("open.column.model"),
        "K",
        t(f"open.column.{measure}"),
        criterion,
        f"Δ{criterion}",
        t("open.column.weight"),
        t("open.column.remark"),
    ]
    rows = [
        [
            name.replace("phi", "φ").replace("sex", t("open.sex")),
            str(model["K"]),
            *(t.number(model[key], 2) for key in (measure, "AICc", "delta_AICc")),
            t.number(model["weight"], 3),
            _remarks(model, t),
        ]
        for name, model in models.items()
    ]
    shown = rows if len(rows) <= _SHOWN_MODELS + 2 else rows[:_SHOWN_MODELS]
    yield Table(t("open.models"), columns, shown)
    if rest := rows[len(shown) :]:
        yield Table(t("open.other_models", count=len(rest)), columns, rest, folded=True)
    yield Paragraph(t(f"open.notation.{family}"))


def _remarks(model: Json, t: Translator) -> str:
    remarks = {
        "unranked": model["AICc"] is None,
        "unconverged": not model["converged"],
        "boundary": not model["regular"],
        "confounded": model["K"] < model["K_columns"],
    }
    return ", ".join(t(f"open.remark.{remark}") for remark, holds in remarks.items() if holds)


def _summed_weights(summed: Json, t: Translator) -> Table:
    terms = [term for term in (".", "t", "T", "sex") if term in summed["phi"]["terms"]]
    rows = [
        [t(f"open.symbol.{name}"), *(t.number(sums["terms"].get(term), 2) for term in terms)]
        for name, sums in summed.items()
    ]
    names = {".": "constant", "t": "time", "T": "trend", "sex": "sex"}
    columns = [t("open.column.parameter"), *(t(f"open.term.{names[term]}") for term in terms)]
    return Table(t("open.summed_weights"), columns, rows)


def _fit(result: Json, t: Translator) -> Iterator[Block]:
    total, c_hat = result["gof"]["total"], t.number(result["c_hat"], 2)
    if not total["df"]:
        yield Paragraph(t("open.fit.untestable"), warning=True)
    else:
        poor = total["p_value"] < _POOR_FIT
        p_value = t.p_value(total["p_value"], equals=True)
        test = t("open.fit.test", chi2=t.number(total["chi2"], 2), df=total["df"], p=p_value)
        yield Paragraph(t("open.fit.poor" if poor else "open.fit.good", test=test), warning=poor)
    if (median := result.get("median_c_hat")) and median["reason"]:
        yield Paragraph(
            Problem.from_json(median["reason"]).message(t), warning=median["status"] != "below_grid"
        )
    elif median:
        estimate, se = (t.number(median[key], 2) for key in ("estimate", "monte_carlo_se"))
        yield Paragraph(t("open.fit.median", estimate=estimate, se=se, seed=median["seed"]))
    yield Paragraph(
        t("open.fit.adjusted" if result["c_hat"] > 1 else "open.fit.unadjusted", c_hat=c_hat)
    )
    if result["c_hat"] > _HOPELESS_C_HAT:
        yield Paragraph(t("open.fit.hopeless"), warning=True)
    rows = [
        [
            _group_name(group, t),
            *(f"{t.number(tests[name]['chi2'], 2)} ({tests[name]['df']})" for name in COMPONENTS),
        ]
        for group, tests in result["gof"].items()
        if group != "total"
    ]
    columns = [t("open.column.group"), *(t(f"open.test.{name}") for name in COMPONENTS)]
    yield Table(t("open.fit.components"), columns, rows, folded=True)
