"""Every failure under `/api` is JSON of one shape."""

from flask import Response, jsonify
from marshmallow import Schema, fields

from fieldtally_core.records.problems import InputError

from ..base.errors import status_of
from ..http.context import requested_language


class ProblemSchema(Schema):
    field = fields.String(required=True)
    code = fields.String(required=True)
    message = fields.String(required=True)
    params = fields.Dict()


class ErrorSchema(Schema):
    code = fields.String(required=True)
    message = fields.String(required=True)
    errors = fields.List(fields.Nested(ProblemSchema), required=True)


def failure_reply(error: InputError) -> Response:
    t = requested_language()
    errors = [problem.to_json(t) for problem in error.problems]
    response = jsonify(code=error.code, message=error.message(t), errors=errors)
    response.status_code = status_of(error)
    if response.status_code == 401:
        response.headers["WWW-Authenticate"] = "Bearer"
    return response
