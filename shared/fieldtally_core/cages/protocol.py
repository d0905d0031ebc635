"""The cage study, as the registry knows it."""

from collections.abc import Iterable, Mapping, Sequence
from typing import ClassVar

from ..protocol import Protocol, Study, TableFormat
from ..records.problems import InputError, Json
from ..records.record import Kind, Record
from ..reporting.document import Document
from ..reporting.language import Translator
from . import checks
from .models.analysis import Series, analyse
from .present import results
from .records.kinds import (
    CHECK,
    INCUBATOR,
    LOGGER,
    SERIES,
    CheckSchema,
    IncubatorSchema,
    LoggerFileSchema,
    SeriesSchema,
    SiteSchema,
)
from .records.logger_files import LoggerFile, temperatures_by_site
from .rule.tally import CageTally
from .settings import SETTINGS_SCHEMA
from .tables import CAGE_TABLE


class Cages(Protocol):
    name = "cages"
    own_kinds: ClassVar[Mapping[str, Kind]] = {
        SERIES: Kind(SeriesSchema()),
        CHECK: Kind(CheckSchema()),
        INCUBATOR: Kind(IncubatorSchema()),
        LOGGER: Kind(LoggerFileSchema(), pulled=False),
    }
    settings_schema = SETTINGS_SCHEMA
    register_schema = SiteSchema()
    fits_models = True
    table_formats: ClassVar[Mapping[str, TableFormat]] = {"cage_table": CAGE_TABLE}

    def lay_out(self, settings: Json, register: list[Json]) -> Json:
        """Nothing is drawn here: a series' order of lifting follows from the seed and its name."""
        if not register:
            raise InputError("cage_register_empty", "register")
        rows: dict[str, int] = {}
        for row, entry in enumerate(register, 1):
            if (first := rows.setdefault(entry["site"], row)) != row:
                params = {"site": entry["site"], "first": first, "second": row}
                raise InputError("cage_site_twice", "register", **params)
        return {}

    def kit(self, study: Study) -> Json:
        return {"sites": self.areas(study)}

    def areas(self, study: Study) -> list[str]:
        return [row["site"] for row in study.register]

    def tally(self, study: Study) -> CageTally:
        return CageTally(study)

    def estimate(self, study: Study, records: Sequence[Record]) -> Json:
        tally = CageTally.of(study, records)
        files = {record.id: LoggerFile.carried_by(record.data) for record in tally.files()}
        series = [
            Series(one["site"], one["series"], one["placed_on"], one["reason"] and one["last_on"])
            for one in tally.decide()["series"]
        ]
        usual_c = {row["site"]: row.get("usual_temperature_c") for row in study.register}
        sites = temperatures_by_site(files.values())
        return {
            **analyse(study.settings, tally.cages(), series, sites, usual_c),
            "files": [{"id": record_id, **file.to_json()} for record_id, file in files.items()],
        }

    def brief(self, estimates: Json) -> Json:
        shown = ("basis", "cages_fitted", "reason", "series", "files")
        return {name: estimates[name] for name in shown}

    def summary(self, study: Study, decision: Json, t: Translator) -> str:
        return results.summary(decision, t)

    def present(
        self, study: Study, decision: Json, estimates: Json | None, t: Translator
    ) -> Document:
        return results.study_document(study.settings, decision, estimates, t)

    def alternatives(self, kind: str, data: Json) -> Iterable[tuple[str, Json]]:
        return checks.alternatives(kind, data)


PROTOCOL = Cages()
