"""A cage study's results, in words, tables and plots."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ...records.problems import Json
from ...reporting.document import Block, Document, Facts, Paragraph, Section
from ...reporting.language import MISSING, Translator
from ..settings import STOP_TICKS
from . import fits, plots
from .forecasts import file_notes, forecast_blocks
from .table import SHORT_TABLE, table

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
    sections += _findings(found, [fits.headline(found, t)], t) if found else []
    advice = t(
        "cages.methods.advice",
        days=settings["interval_days"],
        ticks=settings.get("stop_ticks", STOP_TICKS),
        share=t.percent(settings["stop_share"], 0),
    )
    return Document(summary(decision, t), _filled(sections), [advice, *_methods(t)])


def table_document(found: Json, t: Translator) -> Document:
    """For cages read from a file, which have no series to advise on."""
    return Document(fits.headline(found, t).text, _filled(_findings(found, [], t)), _methods(t))


def _filled(sections: Sequence[Section]) -> list[Section]:
    return [section for section in sections if section.blocks]


def _methods(t: Translator) -> list[str]:
    topics = ("counts", "degree_days", "models", "sampling", "mixed", "forecast", "source")
    return [t(f"cages.methods.{topic}") for topic in topics]


def _findings(found: Json, headline: Sequence[Block], t: Translator) -> list[Section]:
    thesis = list(fits.thesis_blocks(found, t))
    return [
        Section(t("cages.section.models"), [*headline, *fits.mixed_blocks(found, t)]),
        Section(t("cages.section.forecast"), list(forecast_blocks(found, t))),
        Section(t("cages.section.cages"), [*_spellings(found, t), *_cages(found["cages"], t)]),
        Section(t("cages.section.temperatures"), list(_temperatures(found, t))),
        Section(t("cages.section.binomial"), thesis, fold=t("cages.section.thesis")),
    ]


def _spellings(found: Json, t: Translator) -> Iterator[Block]:
    for typed, site in found.get("respelt", {}).items():
        yield Paragraph(t("cages.note.respelt", typed=typed, site=site), warning=True)


def _advice(decision: Json, t: Translator) -> Iterator[Block]:
    if not decision["series"]:
        return
    yield Facts([(t(f"cages.fact.{n}"), t.number(decision[n])) for n in ("running", "stopped")])
    rows = [
        [
            *(series[name] for name in _NAMED),
            t(f"cages.advice.{series['reason'] or 'lift'}", **series),
            series["placed_on"],
            t.percent(series["adult_share"], 0),
            t.number(series["cages_left"]),
        ]
        for series in decision["series"]
    ]
    yield table("advice", (*_NAMED, "advice", "placed_on", "adult_share", "cages_left"), rows, t)
    if unlisted := decision["running"] + decision["stopped"] - len(rows):
        yield Paragraph(t("cages.note.unlisted", count=unlisted))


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
    yield table("cages", (*names, *counts, *rates, "degree_days"), rows, t)
    if left_out:
        rows = [[*(cage[name] for name in names), _why(cage, t)] for cage in left_out]
        listed = table("left_out", (*names, "reason"), rows, t)
        yield replace(listed, folded=len(rows) > SHORT_TABLE)


def _why(cage: Json, t: Translator) -> str:
    if cage["left_out"] != "gap":
        return t(f"cages.left_out.{cage['left_out']}")
    first, last = cage["gap"]
    return t("cages.gap", first=first, last=last)


def _temperatures(found: Json, t: Translator) -> Iterator[Block]:
    for file in found["files"]:
        yield from file_notes(file, t)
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
        yield table("files", ("site", "file", "channel", "readings", "first", "last"), rows, t)
