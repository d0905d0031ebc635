"""Each species' abundance, survival and growth, in words and plots."""

from collections.abc import Iterator
from dataclasses import replace

from ...records.problems import Json
from ...reporting.document import Block, Paragraph, Section, Table
from ...reporting.language import MISSING, Translator
from ..models.findings import MEDIAN_C_HAT
from .closed import closed_sections, closed_sentence, interval_text, model_name
from .open import open_sections, open_sentence
from .plots import trend_plot


def followed_sections(estimates: Json, t: Translator) -> Iterator[Section]:
    """Every session in brief, then the latest one and the open models in full."""
    found = estimates["species"][0]
    sessions, open_ = found["sessions"], found["open"]
    if median := estimates.get(MEDIAN_C_HAT):
        # Where there is no estimate, the study's own c-hat stands.
        open_ = {**(open_ if median["estimate"] is None else median["open"]), MEDIAN_C_HAT: median}
    latest = sessions[-1]
    day = latest["nights"][0]
    blocks: list[Block] = [
        Paragraph(t("traps.of_session", day=day, text=closed_sentence(latest["closed"], t))),
        Paragraph(open_sentence(open_, t)),
    ]
    if outside := estimates["outside_part"]:
        blocks.append(Paragraph(t("traps.outside_part", count=outside), warning=True))
    if len(sessions) > 1:
        blocks.append(trend_plot(sessions, t))
    yield Section(found["species"], [*blocks, _sessions_table(sessions, t)])
    if latest["animals"]:
        for section in closed_sections(latest["closed"], t):
            yield replace(section, title=t("traps.of_session", day=day, text=section.title))
    if not open_["reason"]:
        yield from open_sections(open_, t)


def other_species_section(found: Json, t: Translator) -> Section:
    """With no plots, and the open models' tables folded away."""
    open_ = found["open"]
    blocks: list[Block] = [
        _sessions_table(found["sessions"], t),
        Paragraph(open_sentence(open_, t)),
    ]
    for section in () if open_["reason"] else open_sections(open_, t):
        for block in section.blocks:
            if isinstance(block, Table):
                blocks.append(replace(block, title=f"{section.title} · {block.title}", folded=True))
            elif isinstance(block, Paragraph):
                blocks.append(block)
    return Section(found["species"], blocks)


def _sessions_table(sessions: list[Json], t: Translator) -> Table:
    names = ("session", "nights", "animals", "unmarked", "estimate", "interval", "model", "remark")
    rows = [
        [
            session["nights"][0],
            *map(t.number, (len(session["nights"]), session["animals"], session["unmarked"])),
            *_estimate_cells(session["closed"], t),
        ]
        for session in sessions
    ]
    return Table(t("traps.table.sessions"), [t(f"traps.fact.{name}") for name in names], rows)


def _estimate_cells(closed: Json, t: Translator) -> list[str]:
    if not (estimate := closed["estimate"]):
        return [MISSING, MISSING, MISSING, t(f"closed.withheld.{closed['reason']}")]
    doubts = (f"traps.doubt.{code}" for code in closed["warnings"])
    return [
        t.number(estimate["N"]),
        interval_text(estimate, t),
        model_name(estimate["model"], t),
        ", ".join(t(doubt) for doubt in doubts if t.knows(doubt)),
    ]
