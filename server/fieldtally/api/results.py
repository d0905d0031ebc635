from marshmallow import Schema, fields

from fieldtally_core.records.problems import Json
from fieldtally_core.registry import PROTOCOL_NAMES, protocol_named

from ..http.context import data_folder, requested_language
from ..studies.results import brief_findings, listing, results_of, start_task, task_state
from .blueprint import BOTH, COORDINATOR, Routes
from .failures import ProblemSchema
from .query import switch

routes = Routes("results")


class ResultsQuerySchema(Schema):
    brief = switch()


class ResultsSchema(Schema):
    decision = fields.Dict(required=True)
    reopened = fields.Boolean(required=True)
    estimates = fields.Dict(required=True, allow_none=True)
    stale = fields.Boolean(required=True)
    fitted = fields.Integer(required=True, allow_none=True)
    failure = fields.Nested(ProblemSchema, required=True, allow_none=True)


class TaskSchema(Schema):
    state = fields.String(required=True)
    progress = fields.Float(required=True, allow_none=True)
    result = fields.Dict(required=True, allow_none=True)


@routes.on("GET", "/studies/<study_id>/results", allow=BOTH)
@routes.takes(ResultsQuerySchema, "query")
@routes.gives(ResultsSchema)
def results(query: Json, study_id: str) -> Json:
    """The decision and the estimates."""
    found = (brief_findings if query["brief"] else results_of)(data_folder(), study_id)
    return {
        "decision": found.decision,
        "reopened": found.reopened,
        "estimates": found.estimates,
        "stale": found.stale,
        "fitted": found.fitted,
        "failure": found.failure and found.failure.to_json(requested_language()),
    }


@routes.on("POST", "/studies/<study_id>/tasks/<name>", allow=COORDINATOR)
@routes.gives(TaskSchema, 202)
def start(study_id: str, name: str) -> tuple[Json, int]:
    """Start a long analysis, such as the median c-hat."""
    start_task(data_folder(), study_id, name)
    return task_state(data_folder(), study_id, name), 202


@routes.on("GET", "/studies/<study_id>/tasks/<name>", allow=COORDINATOR)
@routes.gives(TaskSchema)
def task(study_id: str, name: str) -> Json:
    """A long analysis's progress, then its result."""
    return task_state(data_folder(), study_id, name)


def _serve_listing(name: str) -> None:
    def state(study_id: str) -> Json:
        return listing(data_folder(), study_id, name)

    state.__name__, state.__doc__ = name, f"List the study's {name}, if its protocol has them."
    described = routes.gives(None, description=f"`{{{name}: [...]}}`")(state)
    routes.on("GET", f"/studies/<study_id>/{name}", allow=BOTH)(described)


for _name in sorted({name for p in PROTOCOL_NAMES for name in protocol_named(p).listings}):
    _serve_listing(_name)
