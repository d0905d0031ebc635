from functools import cache
from importlib.metadata import version

from marshmallow import Schema, fields

from fieldtally_core.records.fields import Choice, Items, Label, StrictSchema, Unchecked, YesNo
from fieldtally_core.records.problems import Json
from fieldtally_core.registry import PROTOCOL_NAMES

from ..base.limits import MAX_REGISTER_ROWS
from ..http.context import data_folder
from ..studies.setup import change_study, create_study, describe_study, list_studies
from ..sync.late import take_in_late
from .blueprint import BOTH, COORDINATOR, Routes, caller

routes = Routes("studies")
_OBJECT = {"type": "object"}


class HealthSchema(Schema):
    status = fields.String(required=True)
    version = fields.String(required=True)


class NewStudySchema(StrictSchema):
    name = Label(200, required=True)
    protocol = Choice(PROTOCOL_NAMES, required=True)
    settings = Unchecked(load_default=dict, metadata=_OBJECT)
    register = Items(Unchecked(metadata=_OBJECT), MAX_REGISTER_ROWS, load_default=list)


class CopySchema(StrictSchema):
    name = Label(200)
    settings = Unchecked(metadata=_OBJECT)
    register = Items(Unchecked(metadata=_OBJECT), MAX_REGISTER_ROWS)


class StudyChangeSchema(CopySchema):
    closed = YesNo()
    assignments = Unchecked(metadata=_OBJECT)


class CreatedSchema(Schema):
    id = fields.String(required=True)


class StudyHeadingSchema(CreatedSchema):
    name = fields.String(required=True)
    protocol = fields.String(required=True)
    closed = fields.Boolean(required=True)


class StudiesSchema(Schema):
    studies = fields.List(fields.Nested(StudyHeadingSchema), required=True)


class StudySchema(StudyHeadingSchema):
    settings = fields.Dict(required=True)
    revision = fields.Integer(required=True)
    kit = fields.Dict(required=True)
    areas = fields.List(fields.String(), required=True)
    replaces = fields.List(fields.String(), required=True)


@cache
def _version() -> str:
    return version("fieldtally")


@routes.on("GET", "/health", allow=None)
@routes.gives(HealthSchema)
def health() -> Json:
    """Whether the server is up and can read its database."""
    data_folder().store.log.head("")
    return {"status": "ok", "version": _version()}


@routes.on("GET", "/studies", allow=COORDINATOR)
@routes.gives(StudiesSchema)
def studies() -> Json:
    """List the caller's studies."""
    return {"studies": list_studies(data_folder(), caller())}


@routes.on("POST", "/studies", allow=COORDINATOR)
@routes.takes(NewStudySchema)
@routes.gives(CreatedSchema, 201)
def create(study: Json) -> tuple[Json, int]:
    """Create a study and make its random draws."""
    return {"id": create_study(data_folder(), caller(), **study)}, 201


@routes.on("GET", "/studies/<study_id>", allow=BOTH)
@routes.gives(StudySchema)
def describe(study_id: str) -> Json:
    """A study's settings, and what a tablet needs to work on it offline."""
    return describe_study(data_folder(), caller(), study_id)


@routes.on("PATCH", "/studies/<study_id>", allow=COORDINATOR)
@routes.takes(StudyChangeSchema)
@routes.gives(StudySchema)
def change(changes: Json, study_id: str) -> Json:
    """Change or close a study. The first record locks its plan."""
    change_study(data_folder(), caller(), study_id, changes)
    if changes.get("closed") is False:
        take_in_late(data_folder(), study_id)
    return describe_study(data_folder(), caller(), study_id)
