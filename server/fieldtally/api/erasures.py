from marshmallow import Schema, fields

from fieldtally_core.records.fields import Items, Label, StrictSchema
from fieldtally_core.records.problems import Json

from ..base.limits import MAX_REGISTER_ROWS
from ..http.context import data_folder
from ..studies.erasure import delete_study, erase, list_erasures
from .blueprint import COORDINATOR, Routes, caller

routes = Routes("erasures")


class NewErasureSchema(StrictSchema):
    records = Items(Label(200), MAX_REGISTER_ROWS)
    register = Items(Label(200), MAX_REGISTER_ROWS)


class ErasureSchema(Schema):
    at = fields.String(required=True)
    author = fields.String(required=True)
    records = fields.List(fields.String(), required=True)
    register = fields.List(fields.String(), required=True)


class ErasuresSchema(Schema):
    erasures = fields.List(fields.Nested(ErasureSchema), required=True)


@routes.on("POST", "/studies/<study_id>/erasures", allow=COORDINATOR)
@routes.takes(NewErasureSchema)
@routes.gives(ErasureSchema, 201)
def create(wanted: Json, study_id: str) -> tuple[Json, int]:
    """Erase the personal parts of records, in all their versions, and of the register's rows."""
    return erase(data_folder(), caller(), study_id, **wanted), 201


@routes.on("GET", "/studies/<study_id>/erasures", allow=COORDINATOR)
@routes.gives(ErasuresSchema)
def erasures(study_id: str) -> Json:
    """Who erased what, and when."""
    return {"erasures": list_erasures(data_folder(), study_id)}


@routes.on("DELETE", "/studies/<study_id>", allow=COORDINATOR)
@routes.gives(None, 204, description="It is erased")
def delete(study_id: str) -> tuple[str, int]:
    """Erase a closed study, here and from its tablets."""
    delete_study(data_folder(), caller(), study_id)
    return "", 204
