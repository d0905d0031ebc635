from itertools import islice

from marshmallow import Schema, fields

from fieldtally_core.records.fields import Choice, Count, Items, Label, Part, StrictSchema, Text
from fieldtally_core.records.problems import Json

from ..base.limits import MAX_BATCH
from ..http.context import data_folder, reading, requested_language
from ..review.actions import ACTIONS, review
from .blueprint import COORDINATOR, Routes, caller
from .failures import ProblemSchema
from .query import PageSchema

routes = Routes("reviews")


class SeenRecordSchema(StrictSchema):
    id = Label(required=True)
    version = Count(0, 2**53, required=True)


class ReviewSchema(StrictSchema):
    action = Choice(ACTIONS, required=True)
    reason = Text(2000, load_default="")
    records = Items(Part(SeenRecordSchema), MAX_BATCH, required=True)


class ListedSchema(Schema):
    position = fields.Integer(required=True)
    author_id = fields.String(required=True)
    author = fields.String(required=True)
    at = fields.String(required=True)
    version = fields.Integer(required=True)


class ListedRecordSchema(ListedSchema):
    record = fields.Dict(required=True)
    standing = fields.String(required=True)
    review = fields.String(required=True, allow_none=True)
    flags = fields.List(fields.Nested(ProblemSchema), required=True)


class RecordsSchema(Schema):
    records = fields.List(fields.Nested(ListedRecordSchema), required=True)


class HeldRecordSchema(ListedSchema):
    key = fields.String(required=True)
    sent = fields.Raw(required=True, allow_none=True)
    errors = fields.List(fields.Nested(ProblemSchema), required=True)


class HeldRecordsSchema(Schema):
    refused = fields.List(fields.Nested(HeldRecordSchema), required=True)


@routes.on("GET", "/studies/<study_id>/records", allow=COORDINATOR)
@routes.takes(PageSchema, "query")
@routes.gives(RecordsSchema)
def records(page: Json, study_id: str) -> Json:
    """Every accepted record, in order of arrival, with its standing and flags."""
    t = requested_language()
    with reading(study_id) as study:
        state, flags, ledger = study.state, study.flags, study.state.ledger
        later = (item for item in state.arrivals.items() if item[1].position > page["after"])
        listed = [
            {
                **stamp._asdict(),
                "record": ledger.records[record_id].to_json(),
                "version": state.version(record_id),
                "standing": ledger.standing(record_id),
                "review": ledger.reviews.get(record_id),
                "flags": [flag.to_json(t) for flag in flags.get(record_id, ())],
            }
            for record_id, stamp in islice(later, page["limit"])
        ]
    return {"records": listed}


@routes.on("GET", "/studies/<study_id>/refused", allow=COORDINATOR)
@routes.takes(PageSchema, "query")
@routes.gives(HeldRecordsSchema)
def refused(page: Json, study_id: str) -> Json:
    """The refused records that nobody has mended or dismissed."""
    t = requested_language()
    with data_folder().states.reading(study_id) as state:
        later = (held for held in state.held() if held.stamp.position > page["after"])
        listed = [
            {
                **held.stamp._asdict(),
                "key": held.key,
                "version": state.version(held.key),
                "sent": held.sent,
                "errors": [problem.to_json(t) for problem in held.problems],
            }
            for held in islice(later, page["limit"])
        ]
    return {"refused": listed}


@routes.on("POST", "/studies/<study_id>/reviews", allow=COORDINATOR)
@routes.takes(ReviewSchema)
@routes.gives(None, 204)
def add_reviews(body: Json, study_id: str) -> tuple[str, int]:
    """Approve, reject or query records, or clear their reviews."""
    versions = {seen["id"]: seen["version"] for seen in body["records"]}
    review(data_folder(), caller(), study_id, body["action"], body["reason"], versions)
    return "", 204
