"""The trapping study, as the registry knows it."""

from collections.abc import Iterable, Mapping, Sequence
from typing import ClassVar

from ..protocol import AnalysisTable, Protocol, Study, TableFormat, Task, Writer
from ..records.problems import Json
from ..records.record import Kind, Record
from ..reporting.document import Document
from ..reporting.language import Translator
from .checks import warnings
from .models import findings
from .present.summary import summary, teams_by_area
from .records.fieldwork import assigned_areas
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
    trap_key,
)
from .rule.tally import TrapTally
from .settings import SETTINGS_SCHEMA
from .tables import exports, trap_checks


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
    area_field = "area"
    uses_assignments = True
    fits_models = True
    tables: ClassVar[Mapping[str, AnalysisTable]] = exports.TABLES
    tasks: ClassVar[Mapping[str, Task]] = {findings.MEDIAN_C_HAT: findings.median_c_hat}
    downloads: ClassVar[Mapping[str, Writer]] = {
        "open.inp": findings.open_inp,
        "closed.inp": findings.closed_inp,
    }
    table_formats: ClassVar[Mapping[str, TableFormat]] = {"trap_checks": trap_checks.TRAP_CHECKS}

    def lay_out(self, settings: Json, register: list[Json]) -> Json:
        """Nothing is stored: the grid follows from the settings, which may be put right later."""
        Grid(settings, register).check()
        return {}

    def kit(self, study: Study) -> Json:
        grid = Grid(study.settings, study.register)
        blocks = grid.blocks(assigned_areas(study))
        in_block = {key: name for name, keys in grid.divisions.items() for key in keys}
        return {
            "traps": [
                trap._asdict() | ({"block": in_block[key]} if in_block else {})
                for key, trap in grid.traps.items()
            ],
            "part": sorted(key for block in blocks if not block.whole for key in block.traps),
            "blocks": [block.name for block in blocks if block.name],
            "teams": teams_by_area(study),
            "assigned": sorted(assigned_areas(study)),
        }

    def tally(self, study: Study) -> TrapTally:
        return TrapTally(study)

    def estimate(self, study: Study, records: Sequence[Record]) -> Json:
        return findings.findings(study, records)

    def summary(self, study: Study, decision: Json, t: Translator) -> str:
        return summary(study, decision, t)

    def present(
        self, study: Study, decision: Json, estimates: Json | None, t: Translator
    ) -> Document:
        # It loads scipy, which a sync must not wait for.
        from .present.results import study_document

        return study_document(study, decision, estimates, t)

    def brief(self, estimates: Json) -> Json:
        return findings.brief(estimates)

    def estimate_rows(self, decision: Json, estimates: Json) -> Iterable[Json]:
        return [*super().estimate_rows(decision, {}), *exports.estimate_rows(estimates)]

    def row_key(self, name: str) -> str:
        return trap_key(name)

    def as_meant(self, kind: str, data: Json) -> tuple[str, Json]:
        return trap_checks.as_meant(kind, data)

    def areas(self, study: Study) -> list[str]:
        return Grid(study.settings, study.register).areas()

    def alternatives(self, kind: str, data: Json) -> Iterable[tuple[str, Json]]:
        return warnings.alternatives(kind, data)


PROTOCOL = Traps()
