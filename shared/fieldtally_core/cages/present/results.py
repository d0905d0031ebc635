"""A cage study's results, in words, tables and plots."""

from collections import Counter
from collections.abc import Iterator, Sequence

from ...records.problems import Json, Problem
from ...reporting.document import Block, Document, Facts, Paragraph, Section, Table
from ...reporting.language import MISSING, Translator
from ..models.forecast import SHARES
from . import plots

_DECIMALS = {"base": 2, "threshold": 1, "shape": 3, "scale": 4}
_SHORT_TABLE = 12
_NAMED = ("site", "series")


def summary(decision: Json, t: Translator) -> str:
    if decision["status"] == "stop":
        return t("cages.summary.stop", count=decision["stopped"])
    due = [series for series in decision["series"] if series["next_on"]]
    if not due:
        return t("cages.summary.no_series")
    return t(
        "cages.summary.continue",
        count=decision["running"],
        **min(due, key=lambda series: series["next_on"]),
    )


def study_document(settings: Json, decision: Json, found: Json | None, t: Translator) -> Document:
    sections = [Section(t("cages.section.series"), list(_advice(decision, t)))]
    sections += _findings(found, t) if found else []
    advice = t(
        "cages.methods.advice",
        days=settings["interval_days"],
        share=t.percent(settings["stop_share"], 0),
    )
    return Document(summary(decision, t), _filled(sections), [advice, *_methods(t)])


def table_document(found: Json, t: Translator) -> Document:
    """For cages read from a file, which have no series to advise on."""
    return Document(_fit_sentence(found, t), _filled(_findings(found, t, False)), _methods(t))


def _filled(sections: Sequence[Section]) -> list[Section]:
    return [section for section in sections if section.blocks]


def _methods(t: Translator) -> list[str]:
    topics = ("counts", "degree_days", "models", "sampling", "forecast", "source")
    return [t(f"cages.methods.{topic}") for topic in topics]


def _findings(found: Json, t: Translator, with_sentence: bool = True) -> list[Section]:
    sentence = [Paragraph(_fit_sentence(found, t), warning=not found["best"])] * with_sentence
    return [
        Section(t("cages.section.models"), [*sentence, *_models(found, t)]),
        Section(t("cages.section.forecast"), list(_forecasts(found, t))),
        Section(t("cages.section.cages"), list(_cages(found["cages"], t))),
        Section(t("cages.section.temperatures"), list(_temperatures(found, t))),
    ]


def _table(name: str, columns: Sequence[str], rows: list[list[str]], t: Translator) -> Table:
    titles = [t(f"cages.column.{column}") for column in columns]
    return Table(t(f"cages.table.{name}"), titles, rows, folded=len(rows) > 2 * _SHORT_TABLE)


def _advice(decision: Json, t: Translator) -> Iterator[Block]:
    if not decision["series"]:
        return
    yield Facts([(t(f"cages.fact.{n}"), t.number(decision[n])) for n in ("running", "stopped")])
    rows = [
        [
            *(series[name] for name in (*_NAMED, "placed_on")),
            t(f"cages.advice.{series['reason'] or 'continue'}"),
            t.percent(series["adult_share"], 0),
            t.number(series["cages_left"]),
            str(series["next_cage"] or MISSING),
            series["next_on"] or MISSING,
        ]
        for series in decision["series"]
    ]
    columns = ("placed_on", "advice", "adult_share", "cages_left", "next_cage", "next_on")
    yield _table("advice", (*_NAMED, *columns), rows, t)
    if unlisted := decision["running"] + decision["stopped"] - len(rows):
        yield Paragraph(t("cages.note.unlisted", count=unlisted))


def _fit_sentence(found: Json, t: Translator) -> str:
    if not found["best"]:
        return t("cages.fit.none", reason=t(f"cages.withheld.{found['reason']}"))
    parameters = found["models"][found["best"]]["parameters"]
    return t(
        "cages.fit.best",
        model=t(f"cages.model.{found['best']}"),
        cages=t.number(found["cages_fitted"]),
        **{
            f"{name}_{figure}": t.number(parameters[name][figure], decimals)
            for name, decimals in (("base", 1), ("threshold", 0))
            for figure in ("mean", "lower", "upper")
        },
    )


def _models(found: Json, t: Translator) -> Iterator[Block]:
    if not found["best"]:
        return
    estimates, scores = [], []
    for name, fit in found["models"].items():
        model = t(f"cages.model.{name}")
        if fit["reason"]:
            reason = t(f"cages.withheld.{fit['reason']}")
            yield Paragraph(t("cages.fit.one_withheld", model=model, reason=reason), warning=True)
            continue
        for parameter, figures in fit["parameters"].items():
            values = (figures[figure] for figure in ("mean", "sd", "lower", "upper"))
            estimates.append(
                [
                    model,
                    t(f"cages.parameter.{parameter}"),
                    *(t.number(value, _DECIMALS[parameter]) for value in values),
                    t.number(figures["r_hat"], 3),
                    t.number(figures["ess"]),
                ]
            )
        figures = (fit["dic"], fit["mean_deviance"], fit["dic"] - fit["mean_deviance"])
        scores.append([model, *(t.number(figure, 1) for figure in figures)])
    columns = ("model", "parameter", "mean", "sd", "lower", "upper", "r_hat", "ess")
    yield _table("estimates", columns, estimates, t)
    yield _table("dic", ("model", "dic", "mean_deviance", "p_d"), scores, t)
    yield plots.fitted_plot(found, t)
    yield plots.hazard_plot(found, t)
    yield from (plots.posterior_plot(found, model, t) for model in found["curves"])


def _forecasts(found: Json, t: Translator) -> Iterator[Block]:
    basis = found["basis"]
    known = [series for series in found["series"] if series["moult"]]
    if known:
        words = {"model": t(f"cages.model.{basis['model']}"), "base": t.number(basis["base"], 1)}
        text = t(f"cages.forecast.{basis['source']}", **words)
        yield Paragraph(text, warning=basis["source"] != "study")
        rows = [
            [
                *(series[name] for name in _NAMED),
                _so_far(series, t),
                *(_date(moult, t) for moult in series["moult"]),
            ]
            for series in known
        ]
        shares = [f"moult_{round(100 * share)}" for share in SHARES]
        yield _table("forecast", (*_NAMED, "so_far", *shares), rows, t)
        assumed = dict.fromkeys((one["site"], _weather(one["weather"], t)) for one in known)
        yield _table("weather", ("site", "weather"), [list(row) for row in assumed], t)
    if blind := sorted({series["site"] for series in found["series"] if not series["moult"]}):
        yield Paragraph(t("cages.forecast.none", sites=", ".join(blind)), warning=True)


def _so_far(series: Json, t: Translator) -> str:
    if series["degree_days"] is None:
        return MISSING
    text = t("cages.so_far", value=t.number(series["degree_days"]), day=series["until"])
    assumed = series["days_assumed"]
    return f"{text} {t('cages.days_assumed', count=assumed)}" if assumed else text


def _date(moult: Json, t: Translator) -> str:
    beyond = t("cages.beyond_horizon")
    if not moult["lower"]:
        return str(moult["on"] or beyond)
    ends = {name: moult[name] or beyond for name in ("on", "lower", "upper")}
    return t("cages.date_interval", **ends)


def _weather(weather: Json, t: Translator) -> str:
    words = {**weather, "mean_c": t.number(weather["mean_c"], 1)}
    return t(f"cages.assumed.{weather['kind']}", **words)


def _cages(cages: Sequence[Json], t: Translator) -> Iterator[Block]:
    if not cages:
        return
    left_out = [cage for cage in cages if cage["left_out"]]
    for reason, count in Counter(cage["left_out"] for cage in left_out).items():
        why = t(f"cages.left_out.{reason}")
        yield Paragraph(t("cages.note.left_out", count=count, reason=why), warning=True)
    if any(cage["moult_rate"] is not None for cage in cages):
        yield plots.rates_plot(cages, t)
    names = (*_NAMED, "cage", "checked_on")
    counts = ("days", "alive", "dead", "adults", "missing")
    rates = ("moult_rate", "death_rate", "loss_rate")
    rows = [
        [
            *(cage[name] for name in names),
            *(t.number(cage[name]) for name in counts),
            *(t.number(cage[name], 4) for name in rates),
            t.number(cage["degree_days"]),
        ]
        for cage in cages
    ]
    yield _table("cages", (*names, *counts, *rates, "degree_days"), rows, t)
    if left_out:
        rows = [[*(cage[name] for name in names), _why(cage, t)] for cage in left_out]
        table = _table("left_out", (*names, "reason"), rows, t)
        yield Table(table.title, table.columns, rows, folded=len(rows) > _SHORT_TABLE)


def _why(cage: Json, t: Translator) -> str:
    if cage["left_out"] != "gap":
        return t(f"cages.left_out.{cage['left_out']}")
    first, last = cage["gap"]
    return t("cages.gap", first=first, last=last)


def _temperatures(found: Json, t: Translator) -> Iterator[Block]:
    for file in found["files"]:
        for problem in map(Problem.from_json, file["problems"]):
            text = t("cages.note.file", name=file["name"], message=problem.message(t))
            yield Paragraph(text, warning=True)
    for site, readings in found["sites"].items():
        if count := readings["disagreements"]:
            yield Paragraph(t("cages.note.disagreements", site=site, count=count), warning=True)
    yield from plots.temperature_plots(found["sites"], t)
    if found["files"]:
        rows = [
            [
                file["site"],
                file["name"],
                file["channel"] or MISSING,
                t.number(file["readings"]),
                file["first"] or MISSING,
                file["last"] or MISSING,
            ]
            for file in found["files"]
        ]
        yield _table("files", ("site", "file", "channel", "readings", "first", "last"), rows, t)
