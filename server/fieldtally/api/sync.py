from typing import Any

from flask import Response
from marshmallow import EXCLUDE, Schema, fields, pre_load

from fieldtally_core.records.fields import Count, Moment, StrictSchema, Text, Unchecked
from fieldtally_core.records.problems import InputError, Json

from ..base.errors import TooLarge
from ..base.limits import MAX_BATCH
from ..http.context import data_folder, requested_language
from ..sync.exchange import exchange
from ..sync.handover import HandoverSchema, deliver
from .blueprint import BOTH, Routes, caller
from .failures import ProblemSchema

routes = Routes("sync")


class SyncRequestSchema(StrictSchema):
    class Meta:
        unknown = EXCLUDE  # A newer tablet may say more.

    cursor = Text(allow_none=True)
    records = Unchecked(required=True, metadata={"type": "array", "maxItems": MAX_BATCH})
    copies = Unchecked(metadata={"type": "array", "maxItems": MAX_BATCH})
    sent_at = Moment(allow_none=True)
    fitted = Count(0, 10**15, allow_none=True)

    @pre_load
    def _batch(self, body: Any, **_: Any) -> Any:
        if not isinstance(body, dict):
            return body
        for name in ("records", "copies"):
            if not isinstance(batch := body.get(name, []), list):
                raise InputError("not_a_list", name)
            if len(batch) > MAX_BATCH:
                raise TooLarge("too_many", name, maximum=MAX_BATCH)
        return body


class ReceiptSchema(Schema):
    id = fields.String(required=True, allow_none=True)
    status = fields.String(required=True, metadata={"enum": ["accepted", "duplicate", "rejected"]})
    errors = fields.List(fields.Nested(ProblemSchema), required=True)


class ReceiptsSchema(Schema):
    receipts = fields.List(fields.Nested(ReceiptSchema), required=True)


class DeliverySchema(ReceiptsSchema):
    refused_photos = fields.List(fields.Nested(ProblemSchema))


class SyncReplySchema(ReceiptsSchema):
    changes = fields.List(fields.Dict(), required=True)
    cursor = fields.String(required=True)
    more = fields.Boolean(required=True)
    resend = fields.Boolean(required=True)
    decision = fields.Dict(required=True)
    reopened = fields.Boolean(required=True)
    revision = fields.Integer(required=True)
    stale = fields.Boolean(required=True)
    fitted = fields.Integer(required=True, allow_none=True)
    estimates = fields.Dict(allow_none=True)
    server_time = fields.String(required=True)


@routes.on("POST", "/studies/<study_id>/sync", allow=BOTH)
@routes.takes(SyncRequestSchema)
@routes.gives(SyncReplySchema)
def sync(batch: Json, study_id: str) -> Response:
    """Send records; get their receipts, the others' changes and the decision."""
    reply = exchange(data_folder(), caller(), study_id, **batch, t=requested_language())
    return Response(reply, mimetype="application/json")


@routes.on("POST", "/studies/<study_id>/handovers", allow=BOTH)
@routes.takes(HandoverSchema)
@routes.gives(DeliverySchema)
def handover(file: Json, study_id: str) -> Json:
    """Deliver another tablet's hand-over file, under that tablet's name."""
    t = requested_language()
    delivery = deliver(data_folder(), caller(), study_id, file)
    reply = {"receipts": [receipt.to_json(t) for receipt in delivery.receipts]}
    if "photos" in file:
        reply["refused_photos"] = [problem.to_json(t) for problem in delivery.refused_photos]
    return reply
