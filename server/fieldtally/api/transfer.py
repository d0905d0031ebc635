from flask import Response, request
from marshmallow import Schema, fields

from fieldtally_core.files.tables.columns import Options
from fieldtally_core.records.fields import Choice, Day, Label
from fieldtally_core.records.problems import InputError, Json

from ..http.attachment import attachment
from ..http.compression import request_body
from ..http.context import data_folder, requested_language
from ..http.export_query import ExportQuerySchema
from ..transfer.exports import MEDIA_TYPES, export_study
from ..transfer.imports import import_file
from .blueprint import COORDINATOR, Decorator, Routes, caller
from .failures import ProblemSchema
from .query import switch

routes = Routes("transfer")

_FILE = {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}}
_takes_file: Decorator = routes.doc(requestBody={"required": True, "content": _FILE})


class TableOptionsSchema(Schema):
    column = fields.List(Label(300), metadata={"description": "`NAME=HEADER`"})
    date_order = Choice(["day-first", "month-first"])
    decimal = Choice(["comma", "point"])
    encoding = Label()
    sheet = Label()
    where = fields.List(Label(300), metadata={"description": "`HEADER=VALUE`"})


class ImportQuerySchema(TableOptionsSchema):
    kind = Label()
    observed_on = Day()
    dry_run = switch()
    skip_bad_rows = switch()
    ignore_seal = switch()


class RowProblemSchema(ProblemSchema):
    sheet = fields.String(required=True)
    row = fields.Integer(required=True)
    value = fields.String(required=True)


class ImportReportSchema(Schema):
    message = fields.String(required=True)
    stored = fields.Boolean(required=True)
    rows = fields.Integer(required=True)
    new = fields.Integer(required=True)
    kinds = fields.Dict(fields.String(), fields.Integer(), required=True)
    duplicates = fields.Integer(required=True)
    errors = fields.List(fields.Nested(RowProblemSchema), required=True)
    notes = fields.List(fields.Nested(ProblemSchema), required=True)


def _serve_export(format_: str) -> None:
    def view(query: Json, study_id: str) -> Response:
        return attachment(export_study(data_folder(), study_id, format_, **query))

    view.__name__, view.__doc__ = f"export_{format_}", f"The records that count, as {format_}."
    described = routes.gives(None, description="The file")(view)
    described = routes.takes(ExportQuerySchema, "query")(described)
    routes.on("GET", f"/studies/<study_id>/export.{format_}", allow=COORDINATOR)(described)


for _format in MEDIA_TYPES:
    _serve_export(_format)


@routes.on("GET", "/studies/<study_id>/downloads/<name>", allow=COORDINATOR)
@routes.takes(ExportQuerySchema, "query")
@routes.gives(None, description="The file")
def download(query: Json, study_id: str, name: str) -> Response:
    """A table ready for analysis, the estimates, or a file such as capture histories for MARK."""
    return attachment(export_study(data_folder(), study_id, name, **query))


@routes.on("POST", "/studies/<study_id>/imports", allow=COORDINATOR, any_file=True)
@_takes_file
@routes.takes(ImportQuerySchema, "query")
@routes.gives(ImportReportSchema)
def import_records(query: Json, study_id: str) -> tuple[Json, int]:
    """Import a CSV, xlsx or hand-over file: the body itself, or a form's `file`."""
    words = {name: query.pop(name) for name in TableOptionsSchema().fields if name in query}
    options = Options.from_words(**words)
    report = import_file(data_folder(), caller(), study_id, _upload(), options=options, **query)
    reply = report.to_json(requested_language())
    if report.stored or query["dry_run"]:
        return reply, 200
    return {"code": "rows_refused", **reply}, 422


def _upload() -> bytes:
    if request.mimetype != "multipart/form-data":
        return request_body()
    if "file" not in request.files:
        raise InputError("required", "file")
    return request.files["file"].stream.read()
