"""Each species' abundance, survival and growth, in words and plots."""

from collections.abc import Iterator
from dataclasses import replace

from ...records.problems import Json
from ...reporting.document import Block, Paragraph, Section, Table, folded
from ...reporting.language import MISSING, Translator
from ..models.findings import MEDIAN_C_HAT
from .closed import abundance_cells, closed_sections, interval_text, model_name
from .density import density_table
from .open import open_sections, open_sentence
from .plots import sessions_plot
from .years import trend_sentence, years_table


def followed_sections(estimates: Json, t: Translator) -> Iterator[Section]:
    """Every year and session in brief, then the latest one and the open models in full."""
    found = estimates["species"][0]
    sessions, open_ = found["sessions"], found["open"]
    if median := estimates.get(MEDIAN_C_HAT):
        # Where there is no estimate, the study's own c-hat stands.
        open_ = {**(open_ if median["estimate"] is None else median["open"]), MEDIAN_C_HAT: median}
    blocks: list[Block] = [years_table(found["years"], t)]
    if outside := estimates["outside_part"]:
        blocks.append(Paragraph(t("traps.outside_part", count=outside), warning=True))
    if len(sessions) > 1:
        blocks.append(sessions_plot(sessions, t))
    blocks += [_sessions_table(sessions, t), density_table(sessions, t)]
    yield Section("", blocks, fold=t("traps.fold.sessions"))
    latest = sessions[-1]
    if latest["closed"]["animals"]:
        block = next((one["block"] for one in latest["blocks"] if one["counted"]), None)
        day = ", ".join(filter(None, (latest["nights"][0], block)))
        yield from folded(t("traps.fold.closed", day=day), closed_sections(latest["closed"], t))
    lead = Section("", [Paragraph(open_sentence(open_, t))])
    models = () if open_["reason"] else open_sections(open_, t)
    yield from folded(t("traps.fold.open"), [lead, *models])


def other_species_section(found: Json, t: Translator) -> Section:
    """With no plots, and the open models' tables folded away."""
    open_ = found["open"]
    blocks: list[Block] = [
        Paragraph(trend_sentence(found["trend"], t)),
        _sessions_table(found["sessions"], t),
        replace(density_table(found["sessions"], t), folded=True),
        Paragraph(open_sentence(open_, t)),
    ]
    for section in () if open_["reason"] else open_sections(open_, t):
        for block in section.blocks:
            if isinstance(block, Table):
                blocks.append(replace(block, title=f"{section.title} · {block.title}", folded=True))
            elif isinstance(block, Paragraph):
                blocks.append(block)
    return Section(found["species"], blocks, fold=t("traps.fold.species"))


def _sessions_table(sessions: list[Json], t: Translator) -> Table:
    """A row for each block that was trapped."""
    names = ("estimate", "interval", "nights", "animals", "unmarked", "classic", "remark")
    rows = [
        [
            " · ".join(filter(None, (session["nights"][0], found.get("block")))),
            *abundance_cells(found["abundance"], t),
            t.number(len(found["nights"]) if session["blocks"] else found["closed"]["occasions"]),
            t.number(found["animals"] if session["blocks"] else found["counted_animals"]),
            t.number(found["unmarked"]),
            *_classic_cells(found, t),
        ]
        for session in sessions
        for found in session["blocks"] or [session]
        if found["nights"]
    ]
    columns = [t(f"traps.fact.{name}") for name in ("session", *names)]
    return Table(t("traps.table.sessions"), columns, rows)


def _classic_cells(found: Json, t: Translator) -> list[str]:
    closed, reason = found["closed"], found["abundance"]["reason"]
    doubts = (f"traps.doubt.{code}" for code in closed["warnings"])
    remark = ", ".join(t(doubt) for doubt in doubts if t.knows(doubt))
    classic = MISSING
    if chosen := closed["estimate"]:
        figures = f"{t.number(chosen['N'])} ({interval_text(chosen, t)})"
        classic = f"{figures}, {model_name(chosen['model'], t)}"
    return [classic, t(f"closed.withheld.{reason}") if reason else remark]
