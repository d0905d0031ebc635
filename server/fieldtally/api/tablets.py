from marshmallow import Schema, fields

from fieldtally_core.records.fields import Count, Items, Label, Measure, StrictSchema
from fieldtally_core.records.problems import Json

from ..access import enrolment, teams
from ..access.clocks import server_clock_error
from ..http.context import client_address, data_folder, tablet_entry
from .blueprint import COORDINATOR, Routes, caller

routes = Routes("tablets")


class InviteRequestSchema(StrictSchema):
    hours = Measure(0, 24 * 90)
    uses = Count(1, 1000)


class InviteSchema(Schema):
    code = fields.String(required=True)
    link = fields.String(required=True)
    expires_at = fields.String(required=True)


class OpenInviteSchema(Schema):
    id = fields.String(required=True)
    made_by = fields.String(required=True, allow_none=True)
    created_at = fields.String(required=True)
    expires_at = fields.String(required=True)
    uses_left = fields.Integer(required=True)


class InvitesSchema(Schema):
    invites = fields.List(fields.Nested(OpenInviteSchema), required=True)


class EnrolmentRequestSchema(StrictSchema):
    code = Label(required=True)
    name = Label(100, required=True)
    tokens = Items(Label(1000), 1000)


class TakeOverSchema(StrictSchema):
    replaces = Label(required=True)


class EnrolmentSchema(Schema):
    token = fields.String(required=True)
    study_id = fields.String(required=True)
    tablet_id = fields.String(required=True)
    seal_key = fields.String(required=True)


class TabletSchema(Schema):
    id = fields.String(required=True)
    name = fields.String(required=True)
    last_sync = fields.String(required=True, allow_none=True)
    clock_error_s = fields.Integer(required=True, allow_none=True)
    records = fields.Integer(required=True)
    revoked = fields.Boolean(required=True)
    areas = fields.List(fields.String(), required=True)
    replaced_by = fields.String(required=True, allow_none=True)


class TabletsSchema(Schema):
    tablets = fields.List(fields.Nested(TabletSchema), required=True)
    server_clock_error_s = fields.Integer(required=True, allow_none=True)


@routes.on("POST", "/studies/<study_id>/invites", allow=COORDINATOR)
@routes.takes(InviteRequestSchema)
@routes.gives(InviteSchema, 201)
def invite(terms: Json, study_id: str) -> tuple[Json, int]:
    """Make a code that enrols tablets: by default up to 10, within 24 hours."""
    made = enrolment.invite(data_folder(), study_id, **terms, by=caller())
    return {**made._asdict(), "link": made.link(tablet_entry())}, 201


@routes.on("GET", "/studies/<study_id>/invites", allow=COORDINATOR)
@routes.gives(InvitesSchema)
def invites(study_id: str) -> Json:
    """List the invites that can still be used, without their codes."""
    data_folder().states.protocol(study_id)
    return {"invites": enrolment.list_invites(data_folder(), study_id)}


@routes.on("DELETE", "/studies/<study_id>/invites/<invite_id>", allow=COORDINATOR)
@routes.gives(None, 204)
def cancel_invite(study_id: str, invite_id: str) -> tuple[str, int]:
    """Cancel an invite. The tablets that used it stay."""
    enrolment.cancel_invite(data_folder(), study_id, invite_id)
    return "", 204


@routes.on("POST", "/enrol", allow=None)
@routes.takes(EnrolmentRequestSchema)
@routes.gives(EnrolmentSchema, 201)
def enrol(tablet: Json) -> tuple[Json, int]:
    """Exchange an invite's code for a tablet's token. With its earlier one, it keeps its team."""
    return enrolment.enrol(data_folder(), **tablet, address=client_address()), 201


@routes.on("GET", "/studies/<study_id>/tablets", allow=COORDINATOR)
@routes.gives(TabletsSchema)
def tablets(study_id: str) -> Json:
    """List a study's tablets."""
    return {
        "tablets": enrolment.list_tablets(data_folder(), study_id),
        "server_clock_error_s": server_clock_error(data_folder()),
    }


@routes.on("POST", "/studies/<study_id>/tablets/<tablet_id>/takeover", allow=COORDINATOR)
@routes.takes(TakeOverSchema)
@routes.gives(None, 204)
def take_over(old: Json, study_id: str, tablet_id: str) -> tuple[str, int]:
    """Give a tablet the team of the one that it replaces: its areas, records and questions."""
    teams.take_over(data_folder(), caller(), study_id, tablet_id, old["replaces"])
    return "", 204


@routes.on("DELETE", "/studies/<study_id>/tablets/<tablet_id>", allow=COORDINATOR)
@routes.gives(None, 204)
def revoke(study_id: str, tablet_id: str) -> tuple[str, int]:
    """Revoke a tablet, and cancel the study's invites. The records that it sent stay."""
    enrolment.revoke(data_folder(), study_id, tablet_id)
    return "", 204
