"""A trapping study's results, in words and plots."""

from collections.abc import Iterator

from ...records.problems import Json
from ...reporting.document import Block, Document, Facts, Paragraph, Section, Table
from ...reporting.language import Translator
from ..models.habitat.comparison import USES
from ..settings import Plan
from .closed import closed_methods, interval_text
from .habitat import habitat_blocks, habitat_sentence
from .open import open_methods
from .plots import capture_map
from .populations import followed_sections, other_species_section
from .summary import round_half_up, summary


def study_document(plan: Plan, decision: Json, estimates: Json | None, t: Translator) -> Document:
    sections = []
    if decision["scope"]:
        title = t("traps.section.session", day=decision["scope"])
        sections.append(Section(title, _session(plan, decision, t)))
    if estimates and estimates["species"][0]["sessions"]:
        sections += followed_sections(estimates, t)
        sections += (other_species_section(found, t) for found in estimates["species"][1:])
        sections.append(Section(t("traps.section.map"), list(_sites(plan, estimates, t))))
    if estimates and any(estimates["habitat"]["plots"].values()):
        compared = estimates["habitat"]
        blocks = [Paragraph(habitat_sentence(compared, t)), *habitat_blocks(compared, t)]
        sections.append(Section(t("habitat.title"), blocks))
    return Document(summary(plan, decision, t), sections, _methods(plan, t))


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
        *closed_methods(t),
        *open_methods(t),
        t("habitat.methods"),
        t("traps.methods.source"),
    ]


def _session(plan: Plan, decision: Json, t: Translator) -> list[Block]:
    estimate = decision["estimate"]
    facts = {
        "nights": t.number(decision["nights"]),
        "animals": t.number(decision["animals"]),
        "recaptures": t.number(decision["recaptures"]),
        "estimate": t.number(estimate and round_half_up(estimate)),
        "interval": interval_text({"lcl": decision["lower"], "ucl": decision["upper"]}, t),
        "cv": t.percent(decision["cv"], 1),
    }
    return [
        Facts([(t(f"traps.fact.{name}"), value) for name, value in facts.items()]),
        Paragraph(t("traps.is_advice", species=plan.species, target=t.percent(plan.target_cv, 0))),
    ]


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
