"""The trapping study, as the registry knows it."""

from collections.abc import Iterable, Mapping, Sequence
from typing import ClassVar

from ..protocol import Protocol, Study, Task, Writer
from ..records.problems import Json
from ..records.record import Kind, Record
from ..reporting.document import Document
from ..reporting.language import Translator
from .checks import warnings
from .models import findings
from .present.summary import summary
from .records.grid import Grid
from .records.kinds import (
    CAPTURE,
    MERGE,
    PLOT,
    ROUND,
    CaptureSchema,
    MergeSchema,
    PlotSchema,
    RegisterRowSchema,
    RoundSchema,
)
from .rule.tally import TrapTally
from .settings import SETTINGS_SCHEMA, Plan


class Traps(Protocol):
    name = "traps"
    own_kinds: ClassVar[Mapping[str, Kind]] = {
        ROUND: Kind(RoundSchema()),
        CAPTURE: Kind(CaptureSchema()),
        PLOT: Kind(PlotSchema()),
        MERGE: Kind(MergeSchema(), ruling=True),
    }
    settings_schema = SETTINGS_SCHEMA
    register_schema = RegisterRowSchema()
    fits_models = True
    tasks: ClassVar[Mapping[str, Task]] = {findings.MEDIAN_C_HAT: findings.median_c_hat}
    downloads: ClassVar[Mapping[str, Writer]] = {
        "open.inp": findings.open_inp,
        "closed.inp": findings.closed_inp,
    }

    def lay_out(self, settings: Json, register: list[Json]) -> Json:
        """Nothing is stored: the grid follows from the settings, which may be put right later."""
        Grid(settings, register)
        return {}

    def kit(self, study: Study) -> Json:
        grid = Grid(study.settings, study.register)
        return {
            "traps": [trap._asdict() for trap in grid.traps.values()],
            "part": sorted(grid.part),
        }

    def tally(self, study: Study) -> TrapTally:
        return TrapTally(study)

    def estimate(self, study: Study, records: Sequence[Record]) -> Json:
        return findings.findings(study, records)

    def summary(self, study: Study, decision: Json, t: Translator) -> str:
        return summary(Plan.of(study.settings), decision, t)

    def present(
        self, study: Study, decision: Json, estimates: Json | None, t: Translator
    ) -> Document:
        # It loads scipy, which a sync must not wait for.
        from .present.results import study_document

        return study_document(Plan.of(study.settings), decision, estimates, t)

    def brief(self, estimates: Json) -> Json:
        return findings.brief(estimates)

    def areas(self, study: Study) -> list[str]:
        return Grid(study.settings, study.register).areas()

    def alternatives(self, kind: str, data: Json) -> Iterable[tuple[str, Json]]:
        return warnings.alternatives(kind, data)


PROTOCOL = Traps()
