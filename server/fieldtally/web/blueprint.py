"""What every page is built on: who may open it, and proof that a form came from this site."""

import re
from collections.abc import Callable
from functools import wraps
from typing import Any, cast

from flask import Blueprint, current_app, flash, g, redirect, request, session, url_for
from flask_wtf.csrf import ValidationError, validate_csrf
from werkzeug import Response
from werkzeug.exceptions import HTTPException

from ..access.accounts import session_actor
from ..access.rights import Allowed, require
from ..base.actors import Actor
from ..base.errors import Malformed
from ..base.limits import MAX_ANONYMOUS_BODY_BYTES
from ..http.context import data_folder
from ..http.cut_bodies import require_whole_form

View = Callable[..., Any]
Reply = str | Response | tuple[str, int]

ANYONE = None
READERS: Allowed = ("coordinator", "viewer")
COORDINATOR: Allowed = ("coordinator",)
ADMINISTRATOR: Allowed = ("administrator",)

_LOCAL_PATH = re.compile(r"/(?!/)[^\\\s\x00-\x1f]*")


class Pages(Blueprint):
    def __init__(self, name: str) -> None:
        super().__init__(name, __name__)

    def on(self, methods: str, rule: str, *, allow: Allowed | None) -> Callable[[View], View]:
        """`methods` is `GET`, `POST` or `GET POST`. A `<study_id>` must be the visitor's."""

        def register(view: View) -> View:
            self.add_url_rule(rule, view_func=_guarded(view, allow), methods=methods.split())
            return view

        return register


def visitor() -> Actor | None:
    if "actor" not in g:
        g.actor = session_actor(data_folder(), session["secret"]) if "secret" in session else None
    return cast(Actor | None, g.actor)


def account() -> Actor:
    """Who is signed in, on a page that requires it."""
    return cast(Actor, visitor())


def posted() -> bool:
    return request.method == "POST"


def from_htmx() -> bool:
    return "HX-Request" in request.headers


def go_to(address: str, message: str = "") -> Response:
    if message:
        flash(message)
    if from_htmx():
        return Response(status=204, headers={"HX-Redirect": address})
    return redirect(address, 303)


def next_page(otherwise: str = "/") -> str:
    """Where the form or link asks to go on to, if that is on this site."""
    try:
        wanted = request.values.get("next", "")
    except HTTPException:  # The page that says that a form was cut, or too large, asks too.
        return otherwise
    return wanted if _LOCAL_PATH.fullmatch(wanted) else otherwise


def this_page() -> str:
    """An address that shows again what the visitor is looking at."""
    if not posted() and not from_htmx():
        return request.full_path.removesuffix("?")
    came_from = request.referrer or ""
    address = f"/{came_from.removeprefix(request.host_url)}"
    # The page before may itself have been the answer to a form, which no link can show again.
    shown = current_app.url_map.bind("").test(address.partition("?")[0], "GET")
    return address if came_from.startswith(request.host_url) and shown else next_page()


def _to_sign_in() -> Response:
    wanted = this_page()
    onward, unsent = None if wanted == "/" else wanted, 1 if posted() else None
    return go_to(url_for("signing_in.sign_in", next=onward, unsent=unsent))


def _guarded(view: View, roles: Allowed | None) -> View:
    @wraps(view)
    def guarded(**path: str) -> Any:
        if roles is None:
            request.max_content_length = MAX_ANONYMOUS_BODY_BYTES
        else:
            if visitor() is None:
                return _to_sign_in()
            require(account(), roles, path.get("study_id"))
        if posted():
            require_whole_form()
            try:
                validate_csrf(request.form.get("csrf_token"))
            except ValidationError:
                raise Malformed("form_expired") from None
        return view(**path)

    return guarded
