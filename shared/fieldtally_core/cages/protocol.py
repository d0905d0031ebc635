"""The cage study, as the registry knows it."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import ClassVar

from ..protocol import AnalysisTable, Protocol, Study, TableFormat, Writer
from ..records.names import name_key
from ..records.problems import InputError, Json
from ..records.record import Kind, Record
from ..reporting.document import Document
from ..reporting.estimate_rows import rows_of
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
from .records.logger_files import temperatures_by_site
from .rule.tally import CageTally
from .settings import SETTINGS_SCHEMA
from .tables.cage_import import CAGE_TABLE
from .tables.exports import TABLES, logger_archive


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
    tables: ClassVar[Mapping[str, AnalysisTable]] = TABLES
    downloads: ClassVar[Mapping[str, Writer]] = {"loggers.zip": logger_archive}

    def lay_out(self, settings: Json, register: list[Json]) -> Json:
        """Nothing is drawn here: a series' order of lifting follows from the seed and its name."""
        if not register:
            raise InputError("cage_register_empty", "register")
        rows: dict[str, int] = {}
        for row, entry in enumerate(register, 1):
            if (first := rows.setdefault(name_key(entry["site"]), row)) != row:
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
        files = tally.logger_files()
        series = [
            Series(
                tally.site_named(one["site"]),
                one["series"],
                one["placed_on"],
                one["reason"] and one["last_on"],
            )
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

    def estimate_rows(self, decision: Json, estimates: Json) -> Iterator[Json]:
        """With each series' dates, and without what only plots and predictions need."""
        bulky = ("sites", "curves", "posterior", "series", "cages", "files")
        shown = {name: part for name, part in estimates.items() if name not in bulky}
        yield from rows_of({"decision": decision, **shown}, kept={"dic"})
        for series in estimates.get("series", ()):
            for moult in series["moult"] or ():
                part = f"series/{series['site']}/{series['series']}"
                name = f"moult_{round(100 * moult['share'])}"
                # As text: R would take a column with one date in it for text throughout.
                yield {"part": part, "quantity": name, "text": moult["on"]}
                for key in ("lower", "upper", "scenario"):
                    if moult.get(key):
                        yield {"part": part, "quantity": f"{name}_{key}", "text": moult[key]}

    def summary(self, study: Study, decision: Json, t: Translator) -> str:
        return results.summary(decision, t)

    def present(
        self, study: Study, decision: Json, estimates: Json | None, t: Translator
    ) -> Document:
        return results.study_document(study.settings, decision, estimates, t)

    def alternatives(self, kind: str, data: Json) -> Iterable[tuple[str, Json]]:
        return checks.alternatives(kind, data)


PROTOCOL = Cages()
