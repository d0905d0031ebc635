"""The herds still to visit, by village, for teams that work from paper."""

from collections.abc import Collection, Sequence

from ...protocol import Study
from ...records.problems import Json
from ...records.record import Record
from ...reporting.document import Document, Paragraph, Section, Table
from ...reporting.language import Translator
from ..records.register import villages_in
from ..records.zone import zone_of
from ..rule.decision import UNKNOWN
from ..rule.tally import HerdTally
from .herd_lists import contact_text
from .results import summary

_BLANKS = ("day", "examined", "infested")


def visit_list(
    study: Study,
    records: Sequence[Record],
    t: Translator,
    villages: Collection[str] = (),
    needed_only: bool = False,
) -> Document:
    """Unvisited herds up to the horizon, of all villages or those given, with blanks to fill in."""
    tally, farms = HerdTally.of(study, records), zone_of(study).farms
    decision = tally.decide()
    needed = set(decision["needed"])
    positions: dict[str, list[int]] = {}
    end = decision["horizon"] if decision["status"] == "continue" else 0
    for position, (draw, result) in enumerate(
        zip(tally.draws()[:end], tally.results(), strict=False), 1
    ):
        if result == UNKNOWN:
            positions.setdefault(draw.key, []).append(position)
    visits = [
        farms[key]
        | {
            "position": ", ".join(map(str, at)),
            "priority": t("herds.visit.needed" if at[0] in needed else "herds.visit.maybe"),
        }
        for key, at in positions.items()
        if at[0] in needed or not needed_only
    ]
    advice = t("herds.visit.advice")
    section = visits_section(visits, ("position", "herd", "priority"), villages, advice, t)
    return Document(summary(tally.plan, decision, t), [section])


def visits_section(
    visits: Sequence[Json],
    columns: Sequence[str],
    villages: Collection[str],
    advice: str,
    t: Translator,
) -> Section:
    """A table a village. Each visit is a row of the register, with a value for each column."""
    farms = [_farm_text(visit, t) for visit in visits]
    columns = [*columns, "farm"] if any(farms) else columns
    rows: dict[str, list[list[str]]] = {}
    for visit, farm in zip(visits, farms, strict=True):
        village = visit.get("village", "")
        if not villages or village in villages:
            cells = [farm if name == "farm" else visit[name] for name in columns]
            rows.setdefault(village, []).append(cells + [""] * len(_BLANKS))
    labels = [t(f"herds.column.{name}") for name in (*columns, *_BLANKS)]
    tables = [
        Table(village or t("herds.visit.no_village"), labels, rows[village])
        for village in [*villages_in(rows), ""]
        if village in rows
    ]
    lead = Paragraph(advice if tables else t("herds.visit.none"))
    return Section(t("herds.visit.title"), [lead, *tables])


def _farm_text(farm: Json, t: Translator) -> str:
    parts = [contact_text(farm)]
    if "herd_size" in farm:
        parts.append(t("herds.visit.size", count=farm["herd_size"]))
    if "latitude" in farm:
        # With points in any language, as a map or a GPS takes them.
        parts.append(f"{farm['latitude']:.5f}, {farm['longitude']:.5f}")
    details = farm.get("details", {}).items()
    parts += [t("herds.visit.detail", header=header, text=text) for header, text in details]
    return " · ".join(filter(None, parts))
