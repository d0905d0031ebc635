"""The mixed model, which is the headline, and the thesis's two fits."""

from collections.abc import Iterator
from dataclasses import replace

from ...records.problems import Json
from ...reporting.document import Block, Paragraph
from ...reporting.language import Translator
from ..models.posterior import MAX_BASE_SPAN
from . import plots
from .table import table

_DECIMALS = {"threshold": 1, "shape": 3, "scale": 4}
_FIGURES = ("mean", "sd", "lower", "upper")
_COLUMNS = ("parameter", *_FIGURES, "r_hat", "ess")
_SIGNIFICANT = 0.05
_MOST_RATIO = 100
"""One nymph in a cage that should have none left can make the ratio any size."""


def headline(found: Json, t: Translator) -> Paragraph:
    # A fit stored by release 1 has no mixed model, until it is made again.
    mixed = found.get("mixed") or {"reason": found["reason"] or "outdated"}
    if mixed["reason"]:
        return Paragraph(t("cages.fit.none", reason=t(f"cages.withheld.{mixed['reason']}")), True)
    figures = {
        f"{name}_{figure}": t.number(mixed["parameters"][name][figure], decimals)
        for name, decimals in (("base", 1), ("threshold", 0))
        for figure in ("mean", "lower", "upper")
    }
    model, cages = t(f"cages.model.{mixed['model']}"), t.number(found["cages_fitted"])
    return Paragraph(t("cages.fit.best", model=model, cages=cages, **figures))


def mixed_blocks(found: Json, t: Translator) -> Iterator[Block]:
    if not found["best"] or "mixed" not in found:
        return
    dispersion, mixed = found["dispersion"], found["mixed"]
    if not mixed["reason"]:
        yield Paragraph(t("cages.fit.caution"), warning=True)
    ratio, p_value = dispersion["pearson_ratio"], dispersion["p_value"]
    yield Paragraph(
        t(
            f"cages.dispersion.{'over' if p_value < _SIGNIFICANT else 'binomial'}",
            ratio=t.number(ratio, 1) if ratio <= _MOST_RATIO else f"> {_MOST_RATIO}",
            p=f"< {t.number(0.001, 3)}" if p_value < 0.001 else f"= {t.number(p_value, 3)}",
        )
    )
    if mixed["reason"]:
        return
    base = mixed["parameters"]["base"]
    if base["upper"] - base["lower"] > MAX_BASE_SPAN:
        yield Paragraph(t("cages.fit.wide"), warning=True)
    rows = list(_rows(mixed["parameters"] | mixed["variation"], t))
    yield replace(table("mixed", _COLUMNS, rows, t), folded=True)


def thesis_blocks(found: Json, t: Translator) -> Iterator[Block]:
    if not found["best"]:
        return
    yield Paragraph(t("cages.fit.binomial", model=t(f"cages.model.{found['best']}")))
    estimates, scores = [], []
    for name, fit in found["models"].items():
        model = t(f"cages.model.{name}")
        if fit["reason"]:
            reason = t(f"cages.withheld.{fit['reason']}")
            yield Paragraph(t("cages.fit.one_withheld", model=model, reason=reason), warning=True)
            continue
        estimates += [[model, *row] for row in _rows(fit["parameters"], t)]
        figures = (fit["dic"], fit["mean_deviance"], fit["dic"] - fit["mean_deviance"])
        scores.append([model, *(t.number(figure, 1) for figure in figures)])
    yield table("estimates", ("model", *_COLUMNS), estimates, t)
    yield table("dic", ("model", "dic", "mean_deviance", "p_d"), scores, t)
    yield plots.fitted_plot(found, t)
    yield plots.hazard_plot(found, t)
    yield from (plots.posterior_plot(found, model, t) for model in found["curves"])


def _rows(parameters: Json, t: Translator) -> Iterator[list[str]]:
    for name, figures in parameters.items():
        yield [
            t(f"cages.parameter.{name}"),
            *(t.number(figures[figure], _DECIMALS.get(name, 2)) for figure in _FIGURES),
            t.number(figures["r_hat"], 3),
            t.number(figures["ess"]),
        ]
