"""A session's abundance, in words, tables and plots."""

import math

from ...records.problems import Json
from ...reporting.document import Block, Document, Facts, Paragraph, Section, Table
from ...reporting.language import MISSING, Translator
from ..models.closed.fits import USABLE
from .closed_plots import catches_plot, models_plot
from .summary import round_half_up


def closed_document(result: Json, t: Translator) -> Document:
    """`result` has the `abundance` too, which leads."""
    found, sections = result["abundance"], closed_sections(result, t)
    if found["reason"]:
        headline = t("closed.sentence.none", reason=t(f"closed.withheld.{found['reason']}"))
    else:
        estimate, interval = abundance_cells(found, t)
        caught = t.number(result["animals"])
        headline = t("abundance.sentence", estimate=estimate, interval=interval, caught=caught)
        if "not_closed" in result["warnings"]:
            headline += f" {t('closed.sentence.not_closed')}"
    return Document(headline, sections, [t("abundance.methods"), *closed_methods(t)])


def abundance_cells(found: Json, t: Translator) -> tuple[str, str]:
    """The estimate and its interval, in whole animals."""
    if found["estimate"] is None:
        return MISSING, MISSING
    interval = interval_text({"lcl": found["lower"], "ucl": found["upper"]}, t)
    return t.number(round_half_up(found["estimate"])), interval


def _why_none(result: Json, t: Translator) -> str:
    return t("closed.none_chosen", reason=t(f"closed.withheld.{result['reason']}"))


def closed_sections(result: Json, t: Translator) -> list[Section]:
    if not result["animals"]:
        return [Section(t("closed.section.abundance"), [Paragraph(_why_none(result, t))])]
    sections: dict[str, list[Block]] = {
        "abundance": _abundance(result, t),
        "choice": _choice(result, t),
        "closure": _closure(result, t),
        "catches": [catches_plot(result, t), _catches(result, t)],
    }
    return [Section(t(f"closed.section.{name}"), each) for name, each in sections.items() if each]


def closed_methods(t: Translator) -> list[str]:
    return [t(f"closed.methods.{part}") for part in ("models", "choice", "interval", "closure")]


def model_name(name: str, t: Translator) -> str:
    return t(f"closed.name.{name}") if t.knows(f"closed.name.{name}") else name


def interval_text(estimate: Json, t: Translator) -> str:
    """Rounded outwards to whole animals."""
    if estimate["lcl"] is None:
        return MISSING
    return f"{t.number(math.floor(estimate['lcl']))}–{t.number(math.ceil(estimate['ucl']))}"


def _abundance(result: Json, t: Translator) -> list[Block]:
    estimate, models = result["estimate"], result["models"]
    facts = {"caught": t.number(result["animals"])}
    if result["losses"]:
        facts["losses"] = t.number(result["losses"])
    if estimate:
        facts |= {
            "estimate": t.number(estimate["N"], 1),
            "se": t.number(estimate["se"], 1),
            "interval": interval_text(estimate, t),
            "model": model_name(estimate["model"], t),
        }
    blocks: list[Block] = [
        Paragraph(t("closed.note.classic") if estimate else _why_none(result, t)),
        Facts([(t(f"closed.{name}"), text) for name, text in facts.items()]),
    ]
    blocks += [Paragraph(t(f"closed.warning.{code}"), warning=True) for code in result["warnings"]]
    if estimate:
        shown = {
            model_name(name, t): estimate if name == estimate["model"] else model
            for name, model in models.items()
            if model["status"] in USABLE
        }
        chosen = model_name(estimate["model"], t)
        blocks.append(models_plot(shown, chosen, result["animals"], t))
    rows = [
        [
            model_name(name, t),
            t(f"closed.varies.{name.partition('_')[0]}"),
            t.number(model["N"], 1),
            t.number(model["se"], 1),
            interval_text(model, t),
            _remark(model, t),
        ]
        for name, model in models.items()
    ]
    columns = _words(t, "model", "varies", "estimate", "se", "interval", "remark")
    return [*blocks, Table(t("closed.table.models"), columns, rows, folded=True)]


def _remark(model: Json, t: Translator) -> str:
    if model["status"] == "ok":
        return ""
    return t(f"closed.reason.{model['reason'] or model['status']}")


def _choice(result: Json, t: Translator) -> list[Block]:
    selection, models = result["selection"], result["models"]
    if not selection["chosen"]:
        return []
    ranking = [
        [
            model_name(row["model"], t),
            t.number(models[row["model"]]["K"]),
            t.number(models[row["model"]]["neg2logL"], 2),
            t.number(models[row["model"]]["AICc"], 2),
            t.number(row["delta_AICc"], 2),
            t.number(row["weight"], 3),
            t("closed.chosen")
            if row["model"] == selection["chosen"]
            else _remark(models[row["model"]], t),
        ]
        for row in selection["ranking"]
    ]
    tests = [
        [
            model_name(test["simpler"], t),
            model_name(test["richer"], t),
            *_test_cells(test, t),
            t("closed.approximate") if test["approximate"] else "",
        ]
        for test in selection["likelihood_ratio_tests"]
    ]
    model, weight, remark = _words(t, "model", "weight", "remark")
    return [
        Paragraph(t("closed.note.substitute")),
        Table("", [model, "K", "−2 ln L", "AICc", "ΔAICc", weight, remark], ranking),
        Table(
            t("closed.table.tests"),
            [*_words(t, "simpler", "richer"), "χ²", t("closed.df"), "P", remark],
            tests,
            folded=True,
        ),
    ]


def _closure(result: Json, t: Translator) -> list[Block]:
    otis, tests = result["closure"]["otis"], result["closure"]["stanley_burnham"]
    if otis["z"] is None:
        blocks: list[Block] = [Paragraph(t("closed.otis.none"))]
    else:
        words = {"z": t.number(otis["z"], 2), "p": t.p_value(otis["p_value"], equals=True)}
        blocks = [Paragraph(t("closed.otis", count=otis["n_used"], **words))]
        if otis["few_animals"]:
            blocks.append(Paragraph(t("closed.otis.few"), warning=True))
    rows = [[t(f"closed.test.{name}"), *_test_cells(test, t)] for name, test in tests.items()]
    if any(test["chi2"] is not None for test in tests.values()):
        columns = [t("closed.test"), "χ²", t("closed.df"), "P"]
        blocks.append(Table(t("closed.table.closure"), columns, rows))
    if tests["overall"]["chi2"] is None:
        blocks.append(Paragraph(t("closed.test.none")))
    return blocks


def _catches(result: Json, t: Translator) -> Table:
    counts = result["counts"]
    rows = [
        [label, *map(t.number, (caught, new, caught - new))]
        for label, caught, new in zip(
            result["occasion_labels"], counts["n"], counts["u"], strict=True
        )
    ]
    return Table(
        t("closed.table.catches"),
        _words(t, "occasion", "caught", "new", "recaptured"),
        rows,
        folded=True,
    )


def _test_cells(test: Json, t: Translator) -> list[str]:
    return [t.number(test["chi2"], 2), t.number(test["df"]), t.p_value(test["p_value"])]


def _words(t: Translator, *names: str) -> list[str]:
    return [t(f"closed.{name}") for name in names]
