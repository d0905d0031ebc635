"""Accounts, passwords and API tokens."""

from flask import render_template, request, url_for

from fieldtally_core.records.fields import Label, StrictSchema, load
from fieldtally_core.records.problems import InputError

from ..access import accounts
from ..base.actors import Role
from ..base.errors import Forbidden, NotFound, Unauthorized, status_of
from ..http.context import client_address, data_folder
from ..store.accounts import Account
from ..studies.setup import list_studies
from .blueprint import ADMINISTRATOR, COORDINATOR, READERS, Pages, Reply, account, go_to
from .signing_in import begin_session
from .stale_forms import merged_ticks, shown
from .words import language, say

pages = Pages("accounts")

_KINDS: dict[str, tuple[Role, bool]] = {
    "limited_viewer": ("viewer", True),
    "viewer": ("viewer", False),
    "limited_coordinator": ("coordinator", True),
    "coordinator": ("coordinator", False),
}
"""What the page offers: a role, and whether it is limited to some studies."""


class _TokenSchema(StrictSchema):
    label = Label(required=True)


@pages.on("GET", "/accounts", allow=READERS)
def show() -> Reply:
    return _page()


@pages.on("POST", "/accounts", allow=ADMINISTRATOR)
def add() -> Reply:
    role, limited = _KINDS.get(request.form.get("role", ""), _KINDS["limited_viewer"])
    studies = request.form.getlist("study") if limited else None
    try:
        accounts.add_account(
            data_folder(), request.form["name"], request.form["password"], role, studies
        )
    except InputError as error:
        return _refused("add", error)
    return _done("pages.accounts.added")


@pages.on("POST", "/accounts/<account_id>/rights", allow=ADMINISTRATOR)
def set_rights(account_id: str) -> Reply:
    with data_folder().store.writing():
        other = data_folder().store.accounts.get(account_id)
        if other is None:
            raise NotFound("no_such_account")
        kind = request.form.get("role", "")
        if kind not in _KINDS or kind == shown().get("role"):
            kind = _kind_of(other)
        role, limited = _KINDS[kind]
        studies = merged_ticks("study", other.studies or ()) if limited else None
        accounts.set_rights(data_folder(), account_id, role, studies)
    return _done("pages.accounts.rights.saved")


@pages.on("POST", "/accounts/<account_id>/remove", allow=ADMINISTRATOR)
def remove(account_id: str) -> Reply:
    accounts.remove_account(data_folder(), account_id)
    return _done("pages.accounts.removed")


@pages.on("POST", "/accounts/<account_id>/password", allow=ADMINISTRATOR)
def reset_password(account_id: str) -> Reply:
    """Another account's. One's own takes the present password."""
    other = data_folder().store.accounts.get(account_id)
    if other is None or other.id == account().id:
        raise NotFound("no_such_account")
    accounts.set_password(data_folder(), other.name, request.form["password"])
    return _done("pages.password.changed")


@pages.on("POST", "/password", allow=READERS)
def change_password() -> Reply:
    me = account()
    try:
        accounts.check_password(data_folder(), me.name, request.form["present"], client_address())
        accounts.set_password(data_folder(), me.name, request.form["password"])
    except Unauthorized:
        return _refused("password", Unauthorized("wrong_present_password"))
    except InputError as error:
        return _refused("password", error)
    begin_session(me)
    return _done("pages.password.changed")


@pages.on("POST", "/tokens", allow=COORDINATOR)
def add_token() -> Reply:
    try:
        label = load(_TokenSchema(), {"label": request.form["label"]})["label"]
    except InputError as error:
        return _refused("token", error)
    owner = request.form.get("owner") or account().id
    if owner != account().id and not account().is_administrator:
        raise Forbidden("administrator_only")
    if data_folder().store.accounts.get(owner) is None:
        raise NotFound("no_such_account")
    read_only = "read_only" in request.form
    token = accounts.new_api_token(data_folder(), label, owner=owner, read_only=read_only)
    return _page(new_token=token)


@pages.on("POST", "/tokens/<token_hash>/revoke", allow=COORDINATOR)
def revoke_token(token_hash: str) -> Reply:
    accounts.revoke_token(data_folder(), account(), token_hash)
    return _done("pages.tokens.revoked")


def _page(errors: dict[str, str] | None = None, new_token: str = "") -> str:
    me, everyone = account(), data_folder().store.accounts.all()
    return render_template(
        "accounts.html",
        accounts=[one for one in everyone if me.studies is None or one.id == me.id],
        kinds=_KINDS,
        kind_of=_kind_of,
        studies=sorted(list_studies(data_folder(), me), key=lambda study: study["name"]),
        tokens=accounts.tokens_of(data_folder(), me),
        owners={one.id: one for one in everyone},
        shortest=accounts.MIN_PASSWORD_LENGTH,
        errors=errors or {},
        new_token=new_token,
    )


def _kind_of(one: Account) -> str:
    return one.role if one.studies is None else f"limited_{one.role}"


def _refused(form: str, error: InputError) -> Reply:
    return _page({form: error.problems[0].message(language())}), status_of(error)


def _done(message: str) -> Reply:
    return go_to(url_for(".show"), say(message))
