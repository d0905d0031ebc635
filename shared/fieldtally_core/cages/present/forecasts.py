"""The dates of the moult: of a study's series, or predicted for any site and day."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ...records.problems import Json, Problem
from ...reporting.document import Block, Document, Paragraph, Section
from ...reporting.language import MISSING, Translator
from ..models.forecast import SHARES
from .table import table

_DATES = [f"moult_{round(100 * share)}" for share in SHARES]


def forecast_blocks(found: Json, t: Translator) -> Iterator[Block]:
    basis = found["basis"]
    known = [series for series in found["series"] if series["moult"]]
    if known:
        yield from _caveats(basis, known, t)
        if beyond := [f"{s['site']} ({s['series']})" for s in known if s.get("beyond_studied")]:
            words = {"series": ", ".join(beyond), **_studied(basis, t)}
            yield Paragraph(t("cages.forecast.beyond", **words), warning=True)
        rows = [
            [one["site"], one["series"], _so_far(one, t), *(_date(m, t) for m in one["moult"])]
            for one in known
        ]
        yield table("forecast", ("site", "series", "so_far", *_DATES), rows, t)
        assumed = dict.fromkeys((one["site"], _weather(one["weather"], t)) for one in known)
        weather = table("weather", ("site", "weather"), [list(row) for row in assumed], t)
        yield replace(weather, folded=True)
    if blind := sorted({series["site"] for series in found["series"] if not series["moult"]}):
        yield Paragraph(t("cages.forecast.none", sites=", ".join(blind)), warning=True)


def prediction_document(found: Json, t: Translator) -> Document:
    """Of what `predict` gives."""
    basis, mean_c = found["basis"], t.number(found["mean_c"], 1)
    rows = [[t.percent(moult["share"], 0), _date(moult, t)] for moult in found["moult"]]
    blocks: list[Block] = [table("forecast", ("share", "date"), rows, t)]
    if found["beyond_studied"]:
        words = {"mean_c": mean_c, **_studied(basis, t)}
        blocks.append(Paragraph(t("cages.predict.beyond", **words), warning=True))
    blocks += _caveats(basis, [found], t)
    if basis["source"] == "study":
        blocks.append(Paragraph(t(f"cages.predict.{'fitted' if found['fitted_site'] else 'new'}")))
    blocks.append(Paragraph(t("cages.predict.mean_c", mean_c=mean_c)))
    if not found["until"] or found["until"] < (found["moult"][-1]["on"] or "~"):
        blocks.append(Paragraph(f"{t('cages.table.weather')}. {_weather(found['weather'], t)}."))
    for file in found["files"]:
        blocks += file_notes(file, t)
    half = found["moult"][1]
    headline = t("cages.predict.headline", placed_on=found["placed_on"], date=_date(half, t))
    methods = [t(f"cages.methods.{topic}") for topic in ("mixed", "forecast", "source")]
    return Document(headline, [Section("", blocks)], methods)


def file_notes(file: Json, t: Translator) -> Iterator[Block]:
    if daily := file.get("daily"):
        yield Paragraph(t("cages.note.file", name=file["name"], message=t(f"cages.daily.{daily}")))
    for problem in map(Problem.from_json, file["problems"]):
        yield Paragraph(t("cages.note.file", name=file["name"], message=problem.message(t)), True)


def _caveats(basis: Json, outlooks: Sequence[Json], t: Translator) -> Iterator[Block]:
    words = {"model": t(f"cages.model.{basis['model']}"), "base": t.number(basis["base"], 1)}
    own = basis["source"] == "study"
    yield Paragraph(t(f"cages.forecast.{basis['source']}", **words), warning=not own)
    if own and any(moult.get("scenario") for one in outlooks for moult in one["moult"]):
        yield Paragraph(t("cages.forecast.scenario"), warning=True)


def _studied(basis: Json, t: Translator) -> Json:
    low, high = basis["studied_c"]
    return {"low": t.number(low, 1), "high": t.number(high, 1)}


def _so_far(series: Json, t: Translator) -> str:
    if series["degree_days"] is None:
        return MISSING
    text = t("cages.so_far", value=t.number(series["degree_days"]), day=series["until"])
    assumed = series["days_assumed"]
    return f"{text} {t('cages.days_assumed', count=assumed)}" if assumed else text


def _date(moult: Json, t: Translator) -> str:
    ends = {name: moult[name] or t("cages.beyond_horizon") for name in ("on", "lower", "upper")}
    # Release 1 stored intervals that do not hold, and no `scenario`.
    if moult.get("scenario", True):
        return f"{ends['on']} ({t('cages.scenario')})"
    return t("cages.date_interval", **ends) if moult["lower"] else str(ends["on"])


def _weather(weather: Json, t: Translator) -> str:
    words = {**weather, "mean_c": t.number(weather["mean_c"], 1), "count": weather.get("years")}
    return t(f"cages.assumed.{'years' if words['count'] else weather['kind']}", **words)
