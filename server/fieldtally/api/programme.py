from flask import Response
from marshmallow import Schema, fields

from fieldtally_core.records.fields import Choice
from fieldtally_core.records.problems import Json

from ..http.attachment import attachment
from ..http.context import data_folder
from ..studies.programme import outcomes
from ..studies.seasons import copy_study
from ..transfer.csv_export import DIALECTS
from ..transfer.programme_export import export_programme
from .blueprint import COORDINATOR, Routes, caller
from .studies import CopySchema, CreatedSchema

routes = Routes("programme")


class ProgrammeSchema(Schema):
    surveys = fields.List(fields.Dict(), required=True)


class DialectSchema(Schema):
    dialect = Choice(list(DIALECTS))


@routes.on("POST", "/studies/<study_id>/copies", allow=COORDINATOR)
@routes.takes(CopySchema)
@routes.gives(CreatedSchema, 201)
def copy(changes: Json, study_id: str) -> tuple[Json, int]:
    """Copy a study's settings and register to the next year, with fresh draws."""
    return {"id": copy_study(data_folder(), caller(), study_id, changes)}, 201


@routes.on("GET", "/programme", allow=COORDINATOR)
@routes.gives(ProgrammeSchema)
def programme() -> Json:
    """The verdict, bounds and visits of each of the caller's herd surveys, by zone and year."""
    return {"surveys": outcomes(data_folder(), caller())}


@routes.on("GET", "/programme.csv", allow=COORDINATOR)
@routes.takes(DialectSchema, "query")
@routes.gives(None, description="The file")
def programme_file(query: Json) -> Response:
    """The same, as CSV."""
    return attachment(export_programme(data_folder(), caller(), **query))
