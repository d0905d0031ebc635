"""Density, in words and tables."""

import math
from collections.abc import Sequence

from ...records.problems import Json
from ...reporting.document import Block, Document, Paragraph, Section, Table
from ...reporting.language import MISSING, Translator
from ..models.density.analysis import PARAMETERS


def density_document(result: Json, t: Translator) -> Document:
    if result["reason"]:
        return Document(t("density.none", reason=t(f"density.withheld.{result['reason']}")), [])
    rows = [
        [t(f"density.{name}"), *_cells(result[name], t), _figure(result[name]["se"], t)]
        for name in PARAMETERS
    ]
    columns = ["", t("traps.fact.estimate"), t("traps.fact.interval"), t("closed.se")]
    blocks: list[Block] = [
        Table("", columns, rows),
        Paragraph(t("density.mask", **result["mask"])),
        *(Paragraph(t(f"density.warning.{code}"), warning=True) for code in result["warnings"]),
    ]
    estimate, interval = _cells(result["D"], t)
    return Document(
        t("density.sentence", estimate=estimate, interval=interval),
        [Section(t("density.title"), blocks)],
        [t("density.methods")],
    )


def density_table(sessions: Sequence[Json], t: Translator) -> Table:
    rows = []
    for session in sessions:
        found = session["density"]
        remarks = [t(f"density.warning.{code}") for code in found["warnings"]]
        if found["reason"]:
            remarks = [t(f"density.withheld.{found['reason']}")]
        if found["unplaced"]:
            remarks.append(t("density.unplaced", count=found["unplaced"]))
        others = (_cells(found[name], t)[0] for name in PARAMETERS[1:])
        rows.append([session["nights"][0], *_cells(found["D"], t), *others, " ".join(remarks)])
    first, *others_ = (t(f"density.{name}") for name in PARAMETERS)
    columns = [t("traps.fact.session"), first, t("traps.fact.interval"), *others_]
    return Table(t("density.title"), [*columns, t("traps.fact.remark")], rows)


def density_text(found: Json, t: Translator) -> str:
    return "{} ({})".format(*_cells(found["D"], t))


def _cells(found: Json | None, t: Translator) -> tuple[str, str]:
    if found is None:
        return MISSING, MISSING
    estimate, lower, upper = (_figure(found[name], t) for name in ("estimate", "lcl", "ucl"))
    return estimate, f"{lower}–{upper}"


def _figure(value: float, t: Translator) -> str:
    """To two significant figures below 1, and three above."""
    size = math.floor(math.log10(value)) if value > 0 else 0
    return t.number(value, min(max(2 - size if size >= 0 else 1 - size, 0), 6))
