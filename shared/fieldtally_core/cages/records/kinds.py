"""What a cage study records. A series is known by its site and name, a cage by its number in it."""

from typing import Any

from marshmallow import validates_schema

from ...records.fields import (
    Choice,
    Count,
    Label,
    Measure,
    RecordId,
    StrictSchema,
    Text,
    YesNo,
    refuse,
)
from ...records.problems import InputError, Json
from ..settings import MAX_CAGES, MAX_NYMPHS
from .counts import found_in
from .logger_files import MAX_CHARACTERS, warnings_about

SERIES, CHECK, INCUBATOR, LOGGER = "cage_series", "cage_check", "incubator_result", "logger_file"

HEADERS = {
    "site": ["station", "village", "localité"],
    "series": ["série", "batch"],
    "cage": ["n° cage", "numéro de cage", "cage number", "cage id", "cohorte"],
    "cages": ["nombre de cages"],
    "nymphs_per_cage": ["nymphes par cage"],
    "placed": ["total de nymphes", "nombre total de nymphes", "nymphes déposées", "total"],
    "nymphs_mobile": ["nymphes mobiles", "mobile nymphs"],
    "nymphs_immobile": ["nymphes immobiles", "immobile nymphs", "motionless nymphs"],
    "nymphs_dead": ["nymphes mortes", "dead nymphs"],
    "adults_alive": ["adultes vivants", "live adults"],
    "adults_dead": ["adultes morts", "dead adults"],
    "nothing_found": ["cage state", "état de la cage"],
    "incubator_moulted": ["étuve : nymphes métamorphosées", "nymphes métamorphosées"],
    "incubator_dead": ["étuve : nymphes mortes", "nymphes mortes en étuve"],
    "incubator_dead_immobile": ["étuve : nymphes immobiles mortes"],
}
"""What people's tables call each field."""

NOTHING_FOUND = {"empty": ["vide"], "lost": ["perdue"], "destroyed": ["détruite"]}


def _headed(name: str) -> Json:
    return {"aliases": HEADERS[name]}


def _nymphs(name: str, minimum: int = 0) -> Count:
    return Count(minimum, MAX_NYMPHS, required=True, metadata=_headed(name))


class SiteSchema(StrictSchema):
    site = Label(required=True, metadata={**_headed("site"), "examples": ["M", "T", "A"]})
    altitude_m = Measure(
        -500, 9000, allow_none=True, metadata={"aliases": ["alt"], "examples": [1215, 1415, 1435]}
    )
    usual_temperature_c = Measure(
        -30,
        50,
        allow_none=True,
        metadata={"aliases": ["température moyenne"], "examples": [18, 16.5, 16]},
    )
    """For forecasts, until the site has a logger file."""


class _AtSiteSchema(StrictSchema):
    site = Label(required=True, metadata=_headed("site"))


class _OfSeriesSchema(_AtSiteSchema):
    series = Label(required=True, metadata=_headed("series"))


class SeriesSchema(_OfSeriesSchema):
    """The record's date is the day of placing."""

    cages = Count(1, MAX_CAGES, required=True, metadata=_headed("cages"))
    nymphs_per_cage = _nymphs("nymphs_per_cage", 1)
    cages_unknown = YesNo(allow_none=True)
    """From a table that did not say how many were placed: there may be more than `cages`."""


class _OfCageSchema(_OfSeriesSchema):
    cage = Count(1, MAX_CAGES, required=True, metadata=_headed("cage"))


class CountsSchema(StrictSchema):
    placed = _nymphs("placed", 1)
    nymphs_mobile = _nymphs("nymphs_mobile")
    nymphs_immobile = _nymphs("nymphs_immobile")
    nymphs_dead = _nymphs("nymphs_dead")
    adults_alive = _nymphs("adults_alive")
    adults_dead = _nymphs("adults_dead")
    nothing_found = Choice(
        list(NOTHING_FOUND),
        allow_none=True,
        metadata={**_headed("nothing_found"), "spellings": NOTHING_FOUND},
    )
    """Why every count is zero."""

    @validates_schema
    def _found_were_placed(self, check: Json, **_: Any) -> None:
        if found_in(check) > check["placed"]:
            refuse(
                "more_found_than_placed", "placed", found=found_in(check), placed=check["placed"]
            )
        if found_in(check) and check.get("nothing_found"):
            refuse("ticks_were_found", "nothing_found")


class CheckSchema(CountsSchema, _OfCageSchema):
    pass


class OutcomeSchema(StrictSchema):
    incubator_moulted = _nymphs("incubator_moulted")
    incubator_dead = _nymphs("incubator_dead")
    incubator_dead_immobile = Count(
        0, MAX_NYMPHS, allow_none=True, metadata=_headed("incubator_dead_immobile")
    )
    """Where the motionless nymphs were kept apart from the others."""

    @validates_schema
    def _motionless_are_among_the_dead(self, result: Json, **_: Any) -> None:
        if (result.get("incubator_dead_immobile") or 0) > result["incubator_dead"]:
            refuse("more_motionless_than_dead", "incubator_dead_immobile")


class IncubatorSchema(OutcomeSchema, _OfCageSchema):
    check_id = RecordId(allow_none=True)
    """With it, the result follows a correction that moves its check to another cage."""


class LoggerFileSchema(_AtSiteSchema):
    file_name = Text(255, load_default="", metadata={"aliases": ["fichier"]})
    channel = Label(200, allow_none=True, metadata={"aliases": ["voie"]})
    date_order = Choice(["day-first", "month-first", "year-first"], allow_none=True)
    temperature_unit = Choice(["C", "F"], allow_none=True)
    content = Text(MAX_CHARACTERS, required=True)
    """The file in base64, gzipped first or not."""

    @validates_schema
    def _can_be_read(self, file: Json, **_: Any) -> None:
        """Refused now, it comes back to the person who can say how to read it."""
        try:
            warnings_about(file)
        except InputError as error:
            problem = error.problems[0]
            refuse(problem.code, problem.field, **problem.params)
