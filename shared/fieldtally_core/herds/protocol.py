"""The herd survey, as the registry knows it."""

from collections.abc import Iterable, Mapping, Sequence
from typing import ClassVar

from ..files.spelling import is_spoilt
from ..protocol import Listing, Protocol, Study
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
)
from .records.register import RegisterRowSchema
from .rule.draws import draw_stream, stream_of, villages_in
from .rule.findings import PREVALENCE_KEYS, findings
from .rule.tally import HerdTally
from .settings import PLAN_SCHEMA, PLAN_SETTINGS, Plan


def _draws(study: Study, records: Sequence[Record]) -> Json:
    return {
        "draws": [
            {"position": position, "herd": draw.herd, "village": draw.village}
            for position, draw in enumerate(HerdTally.of(study, records).draws(), 1)
        ]
    }


class Herds(Protocol):
    name = "herds"
    own_kinds: ClassVar[Mapping[str, Kind]] = {
        COUNT: Kind(HerdCountSchema()),
        UNEXAMINED: Kind(HerdUnexaminedSchema()),
        EXCLUSION: Kind(HerdExclusionSchema(), ruling=True),
    }
    settings_schema = PLAN_SCHEMA
    register_schema = RegisterRowSchema()
    # Changing any of them once results are known would void the error rates.
    locked = frozenset({*PLAN_SETTINGS, "seed", "register"})
    listings: ClassVar[Mapping[str, Listing]] = {"draws": _draws}

    def lay_out(self, settings: Json, register: list[Json]) -> Json:
        return {"draws": draw_stream(Plan.of(settings), register, settings["seed"])}

    def kit(self, study: Study) -> Json:
        return {
            "draws": [{"herd": draw.herd, "village": draw.village} for draw in stream_of(study)]
        }

    def tally(self, study: Study) -> HerdTally:
        return HerdTally(study)

    def estimate(self, study: Study, records: Sequence[Record]) -> Json:
        tally = HerdTally.of(study, records)
        return {
            **findings(tally.plan, tally.draws(), tally.results(), tally.decide()),
            "excluded": tally.excluded(),
            "spoilt_numbers": [row["herd"] for row in study.register if is_spoilt(row["herd"])],
        }

    def summary(self, study: Study, decision: Json, t: Translator) -> str:
        return results.summary(Plan.of(study.settings), decision, t)

    def present(
        self, study: Study, decision: Json, estimates: Json | None, t: Translator
    ) -> Document:
        return results.survey_document(Plan.of(study.settings), decision, estimates or {}, t)

    def brief(self, estimates: Json) -> Json:
        return {name: estimates[name] for name in PREVALENCE_KEYS}

    def areas(self, study: Study) -> list[str]:
        return villages_in(draw.village for draw in stream_of(study))

    def alternatives(self, kind: str, data: Json) -> Iterable[tuple[str, Json]]:
        return checks.alternatives(kind, data)


PROTOCOL = Herds()
