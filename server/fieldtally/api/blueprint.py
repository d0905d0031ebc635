"""What every API route is built on: who may call it, and how its body is read."""

from collections.abc import Callable
from functools import wraps
from typing import Any, NoReturn, cast

from flask import Request, g, request
from flask_smorest import Blueprint
from marshmallow import Schema, ValidationError
from webargs.flaskparser import FlaskParser

from fieldtally_core.records.fields import MAX_PROBLEMS, problems_in
from fieldtally_core.records.problems import InputError

from ..access.accounts import API_TOKEN_PREFIX, token_actor
from ..access.enrolment import TABLET_TOKEN_PREFIX, tablet_actor
from ..access.rights import Allowed, require
from ..base.actors import Actor
from ..base.errors import Unauthorized
from ..base.limits import MAX_ANONYMOUS_BODY_BYTES
from ..http.compression import received_body, request_body
from ..http.context import data_folder
from ..http.cut_bodies import gather_chunks
from ..sync.json_input import parse_json

PREFIX = "/api/v1"

View = Callable[..., Any]
Decorator = Callable[[View], View]


class _Parser(FlaskParser):
    def load_json(self, req: Request, schema: Schema) -> Any:
        # Whatever the Content-Type says: a token, not a cookie, lets the request in.
        body = request_body() if "actor" in g else request_body(MAX_ANONYMOUS_BODY_BYTES)
        return parse_json(body) if body else {}

    def handle_error(self, error: ValidationError, *_: Any, **__: Any) -> NoReturn:
        by_location = cast(dict[str, Any], error.messages)
        problems = [p for messages in by_location.values() for p in problems_in(messages)]
        raise InputError.of(problems[:MAX_PROBLEMS])


class Routes(Blueprint):  # type: ignore[misc]
    """flask-smorest's blueprint, with types, where every route says who may call it."""

    ARGUMENTS_PARSER = _Parser()

    def __init__(self, name: str) -> None:
        super().__init__(f"api_{name}", __name__, url_prefix=PREFIX)

    def on(
        self, method: str, rule: str, *, allow: Allowed | None, any_file: bool = False
    ) -> Decorator:
        """`allow=None` lets anyone in. A read-only token may GET what a coordinator may.

        A `<study_id>` in the rule must be one of the caller's studies. With `any_file`, the body
        may be a file that does not show its own end.
        """
        if method == "GET" and allow and "coordinator" in allow:
            allow = (*allow, "viewer")

        def register(view: View) -> View:
            view = self.doc(security=[])(view) if allow is None else _guarded(view, allow, any_file)
            self.route(rule, methods=[method])(view)
            return view

        return register

    def takes(self, schema: type[Schema], location: str = "json") -> Decorator:
        # Given a class, webargs would build a schema at every request.
        return cast(Decorator, self.arguments(schema(), location=location))

    def gives(self, schema: type[Schema] | None, status: int = 200, **options: Any) -> Decorator:
        """For the OpenAPI description alone: replies are plain JSON already."""
        return cast(Decorator, self.alt_response(status, schema=schema, success=True, **options))


COORDINATOR: Allowed = ("coordinator",)
BOTH: Allowed = ("coordinator", "tablet")


def caller() -> Actor:
    return cast(Actor, g.actor)


def _guarded(view: View, roles: Allowed, any_file: bool) -> View:
    @wraps(view)
    def guarded(**path: str) -> Any:
        g.actor = _bearer()
        require(caller(), roles, path.get("study_id"))
        if any_file:
            gather_chunks()
        if request.method != "GET":
            received_body()  # Even a route that reads none does not act on half a request.
        return view(**path)

    return guarded


def _bearer() -> Actor:
    scheme, _, token = request.headers.get("Authorization", "").partition(" ")
    token, actor = token.strip() if scheme.lower() == "bearer" else "", None
    if token.startswith(TABLET_TOKEN_PREFIX):
        actor = tablet_actor(data_folder(), token)
    elif token.startswith(API_TOKEN_PREFIX):
        actor = token_actor(data_folder(), token)
    if actor is None:
        raise Unauthorized("bad_token")
    return actor
