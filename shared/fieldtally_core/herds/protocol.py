"""The herd survey, as the registry knows it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import ClassVar

from ..protocol import AnalysisTable, Listing, Protocol, Study
from ..records.problems import Json
from ..records.record import Kind, Record
from ..reporting.document import Document
from ..reporting.language import Translator
from . import checks
from .present import results
from .records.kinds import (
    COUNT,
    EXCLUSION,
    UNEXAMINED,
    HerdCountSchema,
    HerdExclusionSchema,
    HerdUnexaminedSchema,
    herd_key,
    is_infested,
)
from .records.register import RegisterRowSchema, place_of, villages_in
from .records.zone import zone_of
from .rule.draws import draw_stream, plan_of, stream_of
from .rule.findings import PREVALENCE_KEYS
from .rule.survey_findings import survey_findings
from .rule.tally import AWAITS_EXCLUSION, HerdTally
from .settings import PLAN_SETTINGS, SURVEY_SCHEMA
from .tables.written import TABLES


def _draws(study: Study, records: Sequence[Record]) -> Json:
    return {
        "draws": [
            {"position": position, "herd": draw.herd, "village": draw.village}
            for position, draw in enumerate(HerdTally.of(study, records).draws(), 1)
        ]
    }


def _with_farms(study: Study, estimates: Json) -> Json:
    """What only the desk is shown: a tablet can read the estimates."""
    zone, herds = zone_of(study), estimates["infested_herds"]
    farms = zone.look_up(herd_key(herd["herd"]) for herd in herds)
    return estimates | {
        "infested_herds": [herd | farms.get(herd_key(herd["herd"]), {}) for herd in herds],
        "surroundings": list(filter(None, map(place_of, zone.farms.values()))),
        "looked_for": study.settings.get("looked_for"),
        "closed": study.closed,
    }


class Herds(Protocol):
    name = "herds"
    own_kinds: ClassVar[Mapping[str, Kind]] = {
        COUNT: Kind(HerdCountSchema()),
        UNEXAMINED: Kind(HerdUnexaminedSchema()),
        EXCLUSION: Kind(HerdExclusionSchema(), ruling=True),
    }
    settings_schema = SURVEY_SCHEMA
    register_schema = RegisterRowSchema()
    # Changing any of them once results are known would void the error rates.
    locked = frozenset({*PLAN_SETTINGS, "replacement", "seed", "register"}) - {"stop_when"}
    blocking_flags = frozenset({AWAITS_EXCLUSION})
    area_field = "village"
    highlights: ClassVar[Mapping[str, Callable[[Record], bool]]] = {
        "infested": lambda record: record.kind == COUNT and is_infested(record)
    }
    tables: ClassVar[Mapping[str, AnalysisTable]] = TABLES
    listings: ClassVar[Mapping[str, Listing]] = {"draws": _draws}

    def row_key(self, name: str) -> str:
        return herd_key(name)

    def lay_out(self, settings: Json, register: list[Json]) -> Json:
        plan = plan_of(settings, len(register))
        return {"draws": draw_stream(plan, register, settings["seed"])}

    def kit(self, study: Study) -> Json:
        return {
            "draws": [{"herd": draw.herd, "village": draw.village} for draw in stream_of(study)],
            "register_size": len(study.register),
        }

    def tally(self, study: Study) -> HerdTally:
        return HerdTally(study)

    def estimate(self, study: Study, records: Sequence[Record]) -> Json:
        return survey_findings(study, records)

    def summary(self, study: Study, decision: Json, t: Translator) -> str:
        return results.summary(plan_of(study.settings, len(study.register)), decision, t)

    def present(
        self, study: Study, decision: Json, estimates: Json | None, t: Translator
    ) -> Document:
        found = _with_farms(study, estimates) if estimates else {}
        plan = plan_of(study.settings, found.get("zone_herds", len(study.register)))
        return results.survey_document(plan, decision, found, t)

    def brief(self, estimates: Json) -> Json:
        return {name: estimates[name] for name in PREVALENCE_KEYS}

    def areas(self, study: Study) -> list[str]:
        return villages_in(draw.village for draw in stream_of(study))

    def alternatives(self, kind: str, data: Json) -> Iterable[tuple[str, Json]]:
        return checks.alternatives(kind, data)


PROTOCOL = Herds()
