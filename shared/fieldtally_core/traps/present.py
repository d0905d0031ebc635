"""A trapping study's results, in words and plots."""

import math
from collections.abc import Iterator

from ..document import Block, Document, Facts, Paragraph, Section, Table
from ..language import MISSING, Translator
from ..problems import Json
from .habitat.comparison import USES
from .habitat.present import habitat_blocks, habitat_sentence
from .plots import capture_map
from .settings import Plan


def summary(plan: Plan, decision: Json, t: Translator) -> str:
    advice = t(
        f"traps.advice.{decision['reason']}",
        count=decision["awaited" if decision["reason"].endswith("awaited") else "nights"],
        least=plan.min_nights,
    )
    if decision["estimate"] is None:
        return advice
    about = t(
        "traps.about",
        estimate=t.number(round_half_up(decision["estimate"])),
        lower=t.number(math.floor(decision["lower"])),
        upper=t.number(math.ceil(decision["upper"])),
    )
    return f"{advice} {about}"


def round_half_up(animals: float) -> int:
    """As the tablet does. The estimate often ends in a half."""
    return math.floor(animals + 0.5)


def study_document(plan: Plan, decision: Json, estimates: Json | None, t: Translator) -> Document:
    sections = []
    if decision["scope"]:
        title = t("traps.section.session", day=decision["scope"])
        sections.append(Section(title, _session(plan, decision, t)))
    if estimates and estimates["species"][0]["sessions"]:
        sections += _populations(estimates, t)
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
        t("habitat.methods"),
        t("traps.methods.source"),
    ]


def _interval(lower: float | None, upper: float | None, t: Translator) -> str:
    if lower is None or upper is None:
        return MISSING
    return f"{t.number(math.floor(lower))}–{t.number(math.ceil(upper))}"


def _session(plan: Plan, decision: Json, t: Translator) -> list[Block]:
    estimate = decision["estimate"]
    facts = {
        "nights": t.number(decision["nights"]),
        "animals": t.number(decision["animals"]),
        "recaptures": t.number(decision["recaptures"]),
        "estimate": t.number(estimate and round_half_up(estimate)),
        "interval": _interval(decision["lower"], decision["upper"], t),
        "cv": t.percent(decision["cv"], 1),
    }
    return [
        Facts([(t(f"traps.fact.{name}"), value) for name, value in facts.items()]),
        Paragraph(t("traps.is_advice", species=plan.species, target=t.percent(plan.target_cv, 0))),
    ]


def _populations(estimates: Json, t: Translator) -> Iterator[Section]:
    for found in estimates["species"]:
        yield Section(found["species"], [_sessions_table(found["sessions"], t)])


def _sessions_table(sessions: list[Json], t: Translator) -> Table:
    names = ("session", "nights", "animals", "captures", "unmarked")
    rows = [
        [
            session["nights"][0],
            t.number(len(session["nights"])),
            *(t.number(session[name]) for name in names[2:]),
        ]
        for session in sessions
    ]
    return Table(t("traps.table.sessions"), [t(f"traps.fact.{name}") for name in names], rows)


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
