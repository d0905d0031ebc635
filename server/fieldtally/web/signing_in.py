"""Signing in and out, the first account, and the choice of language."""

from collections.abc import Callable
from datetime import timedelta

from flask import render_template, request, session

from fieldtally_core.records.problems import InputError
from fieldtally_core.reporting.language import LANGUAGES

from ..access import accounts
from ..base.actors import Actor
from ..base.errors import NotFound, Unauthorized, status_of
from ..http.context import client_address, data_folder
from .blueprint import ANYONE, READERS, Pages, Reply, go_to, next_page, posted
from .words import LANGUAGE_COOKIE

pages = Pages("signing_in")


@pages.on("GET POST", "/sign-in", allow=ANYONE)
def sign_in() -> Reply:
    return _password_page(
        lambda name, password: accounts.check_password(
            data_folder(), name, password, client_address()
        ),
        first=False,
    )


@pages.on("GET POST", "/setup/<code>", allow=ANYONE)
def set_up(code: str) -> Reply:
    if (
        data_folder().store.credentials.find(code, "setup") is None
        or data_folder().store.accounts.all()
    ):
        raise Unauthorized("bad_setup_link")
    return _password_page(
        lambda name, password: accounts.set_up(data_folder(), code, name, password), first=True
    )


@pages.on("POST", "/sign-out", allow=READERS)
def sign_out() -> Reply:
    accounts.close_session(data_folder(), session["secret"])
    session.clear()
    return go_to("/sign-in")


@pages.on("GET", "/language/<code>", allow=ANYONE)
def choose_language(code: str) -> Reply:
    if code not in LANGUAGES:
        raise NotFound("not_found")
    reply = go_to(next_page())
    reply.set_cookie(
        LANGUAGE_COOKIE,
        code,
        timedelta(days=365),
        secure=request.is_secure,
        httponly=True,
        samesite="Lax",
    )
    return reply


def begin_session(actor: Actor) -> None:
    session.clear()
    session.permanent = True
    session["secret"] = accounts.open_session(data_folder(), actor)


def _password_page(recognise: Callable[[str, str], Actor], *, first: bool) -> Reply:
    name, error = request.form.get("name", ""), None
    if posted():
        try:
            begin_session(recognise(name, request.form.get("password", "")))
            return go_to(next_page())
        except InputError as refusal:
            error = refusal
    page = render_template(
        "sign_in.html",
        first=first,
        name=name,
        error=error,
        no_account=not data_folder().store.accounts.all(),
        shortest=accounts.MIN_PASSWORD_LENGTH,
    )
    return page, status_of(error) if error else 200
