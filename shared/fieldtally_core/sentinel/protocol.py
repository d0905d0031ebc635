"""Sentinel herds, as the registry knows them. Their records and register are a herd survey's."""

from collections.abc import Iterable, Mapping, Sequence
from typing import ClassVar

from ..herds.protocol import Herds
from ..herds.records.kinds import COUNT, herd_key, in_time_order, is_infested
from ..herds.records.register import check_register, villages_in
from ..herds.records.zone import zone_of
from ..protocol import AnalysisTable, Protocol, Study
from ..records.problems import Json
from ..records.record import Record
from ..reporting.document import Document
from ..reporting.estimate_rows import rows_of
from ..reporting.language import Translator
from . import present
from .models.sensitivity import Count, sensitivities
from .rule import SentinelTally
from .settings import SEASON_SCHEMA, Season
from .tables import TABLES


class Sentinel(Protocol):
    name = "sentinel"
    own_kinds = Herds.own_kinds
    settings_schema = SEASON_SCHEMA
    register_schema = Herds.register_schema
    area_field = Herds.area_field
    highlights = Herds.highlights
    tables: ClassVar[Mapping[str, AnalysisTable]] = TABLES

    def row_key(self, name: str) -> str:
        return herd_key(name)

    def lay_out(self, settings: Json, register: list[Json]) -> Json:
        check_register(register)
        return {}

    def kit(self, study: Study) -> Json:
        """Shaped like a herd survey's, whose forms the tablet reuses: every herd is drawn, once."""
        zone = zone_of(study)
        return {
            "draws": [
                {"herd": row["herd"], "village": row.get("village", "")}
                for row in zone.farms.values()
            ],
            **zone.kit(zone.farms),
        }

    def tally(self, study: Study) -> SentinelTally:
        return SentinelTally(study)

    def estimate(self, study: Study, records: Sequence[Record]) -> Json:
        register = zone_of(study).farms
        counts = (
            Count(record.observed_on, key, is_infested(record))
            for record in in_time_order(records)
            if record.kind == COUNT and (key := herd_key(record.data["herd"])) in register
        )
        return sensitivities(Season.of(study.settings), counts)

    def estimate_rows(self, decision: Json, estimates: Json) -> Iterable[Json]:
        return rows_of({"decision": decision, **estimates}, ("months", "year"), {"by_year"})

    def summary(self, study: Study, decision: Json, t: Translator) -> str:
        return present.summary(decision, t)

    def present(
        self, study: Study, decision: Json, estimates: Json | None, t: Translator
    ) -> Document:
        return present.study_document(Season.of(study.settings), decision, estimates, t)

    def areas(self, study: Study) -> list[str]:
        return villages_in(row.get("village", "") for row in zone_of(study).farms.values())


PROTOCOL = Sentinel()
