"""A trapping study's results, in words and plots."""

from collections.abc import Iterator

from ...protocol import Study
from ...records.problems import Json
from ...reporting.document import Block, Document, Facts, Paragraph, Section, Table
from ...reporting.language import Translator
from ..models.findings import has_years
from ..models.habitat.comparison import USES
from ..settings import Plan
from .closed import abundance_cells, closed_methods
from .habitat import habitat_blocks, habitat_sentence
from .open import open_methods
from .plots import capture_map
from .populations import followed_sections, other_species_section
from .summary import advice_text, summary
from .years import answer_section


def study_document(study: Study, decision: Json, estimates: Json | None, t: Translator) -> Document:
    """One open section says how many there are and whether they are falling. The rest is folded."""
    plan, sections = Plan.of(study.settings), []
    sessions = estimates["species"][0]["sessions"] if estimates else []
    fitted = estimates if estimates and sessions and has_years(estimates) else None
    if fitted:
        sections.append(answer_section(fitted, t))
    if decision["scope"]:
        title = t("traps.section.session", day=decision["scope"])
        blocks = list(_session(study, plan, decision, t))
        sections.append(Section(title, blocks, fold=title if fitted else ""))
    if fitted:
        sections += followed_sections(fitted, t)
        sections += (other_species_section(found, t) for found in fitted["species"][1:])
        title = t("traps.section.map")
        sections.append(Section(title, list(_sites(plan, fitted, t)), fold=title))
    if estimates and any(estimates["habitat"]["plots"].values()):
        compared, title = estimates["habitat"], t("habitat.title")
        blocks = [Paragraph(habitat_sentence(compared, t)), *habitat_blocks(compared, t)]
        sections.append(Section(title, blocks, fold=title if fitted else ""))
    return Document(summary(study, decision, t), sections, _methods(plan, t))


def _methods(plan: Plan, t: Translator) -> list[str]:
    rule = t(
        "traps.methods.advice",
        least=plan.min_nights,
        most=plan.max_nights,
        target=t.percent(plan.target_cv, 0),
    )
    return [
        t("traps.methods.records", days=plan.session_gap_days),
        rule,
        t("abundance.methods"),
        t("traps.methods.trend"),
        t("density.methods"),
        *closed_methods(t),
        *open_methods(t),
        t("habitat.methods"),
        t("traps.methods.source"),
    ]


def _session(study: Study, plan: Plan, decision: Json, t: Translator) -> Iterator[Block]:
    for advice in decision.get("blocks") or [decision]:
        if block := advice.get("block"):
            yield Paragraph(f"{t('traps.of_block', block=block)} {advice_text(study, advice, t)}")
        facts = {name: t.number(advice[name]) for name in ("nights", "animals", "recaptures")}
        facts["estimate"], facts["interval"] = abundance_cells(advice, t)
        facts["cv"] = t.percent(advice["cv"], 1)
        yield Facts([(t(f"traps.fact.{name}"), value) for name, value in facts.items()])
        if (
            advice["estimate"]
            and advice.get("finished_nights", advice["nights"]) < advice["nights"]
        ):
            yield Paragraph(t("traps.without_last_night"))
        if count := advice.get("unlisted"):
            yield Paragraph(t("traps.unlisted", count=count), warning=True)
    yield Paragraph(t("traps.is_advice", species=plan.species, target=t.percent(plan.target_cv, 0)))


def _sites(plan: Plan, estimates: Json, t: Translator) -> Iterator[Block]:
    used, unused = estimates["sites"]["used"], estimates["sites"]["unused"]
    yield capture_map(plan, estimates["map"], unused, t)
    if len(unused) < len(used):
        words = {"unused": len(unused), "used": len(used), "distance": plan.unused_distance_m}
        yield Paragraph(t("traps.sites.too_few", **words), warning=True)
    if used:
        rows = [[t(f"choice.use.{use}"), ", ".join(estimates["sites"][use])] for use in USES]
        columns = [t("field.use"), t("traps.sites.traps")]
        yield Table(t("traps.sites"), columns, rows, folded=True)
