"""Accounts, passwords and API tokens."""

from flask import render_template, request, url_for

from fieldtally_core.records.fields import Label, StrictSchema, load
from fieldtally_core.records.problems import InputError

from ..access import accounts
from ..base.actors import Role
from ..base.errors import NotFound, Unauthorized, status_of
from ..http.context import client_address, data_folder
from .blueprint import COORDINATOR, READERS, Pages, Reply, account, go_to
from .signing_in import begin_session
from .words import language, say

pages = Pages("accounts")


class _TokenSchema(StrictSchema):
    label = Label(required=True)


@pages.on("GET", "/accounts", allow=READERS)
def show() -> Reply:
    return _page()


@pages.on("POST", "/accounts", allow=COORDINATOR)
def add() -> Reply:
    role: Role = "coordinator" if request.form.get("role") == "coordinator" else "viewer"
    try:
        accounts.add_account(data_folder(), request.form["name"], request.form["password"], role)
    except InputError as error:
        return _refused("add", error)
    return _done("pages.accounts.added")


@pages.on("POST", "/accounts/<account_id>/remove", allow=COORDINATOR)
def remove(account_id: str) -> Reply:
    accounts.remove_account(data_folder(), account_id)
    return _done("pages.accounts.removed")


@pages.on("POST", "/accounts/<account_id>/password", allow=COORDINATOR)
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
    return _page(new_token=accounts.new_api_token(data_folder(), label))


@pages.on("POST", "/tokens/<token_hash>/revoke", allow=COORDINATOR)
def revoke_token(token_hash: str) -> Reply:
    data_folder().store.credentials.cancel(token_hash)
    return _done("pages.tokens.revoked")


def _page(errors: dict[str, str] | None = None, new_token: str = "") -> str:
    return render_template(
        "accounts.html",
        accounts=data_folder().store.accounts.all(),
        tokens=data_folder().store.credentials.all("api_token"),
        shortest=accounts.MIN_PASSWORD_LENGTH,
        errors=errors or {},
        new_token=new_token,
    )


def _refused(form: str, error: InputError) -> Reply:
    return _page({form: error.problems[0].message(language())}), status_of(error)


def _done(message: str) -> Reply:
    return go_to(url_for(".show"), say(message))
