"""Turns whatever a request raises into a refusal with a cause, and never shows a traceback."""

import errno
import logging
from collections.abc import Callable

from flask import Flask, Response, g, request
from werkzeug.exceptions import ClientDisconnected, HTTPException, MethodNotAllowed

from fieldtally_core.records.problems import InputError

from ..base.errors import Malformed, NotFound, Refusal, TooLarge, Unavailable
from ..base.limits import MAX_BODY_BYTES

_RETRY_SECONDS = {429: "60", 503: "2"}

log = logging.getLogger(__name__)


class WrongMethod(Refusal):
    status = 405


class Fault(Refusal):
    status = 500


def handle_failures(app: Flask, reply: Callable[[InputError], Response]) -> None:
    @app.errorhandler(HTTPException)  # In place of flask-smorest's, which cannot serve the pages.
    @app.errorhandler(Exception)
    def refuse(error: Exception) -> Response:
        refusal = _as_refusal(error)
        g.refusal = refusal.code
        response = reply(refusal)
        if seconds := _RETRY_SECONDS.get(response.status_code):
            response.headers["Retry-After"] = seconds
        if isinstance(error, MethodNotAllowed):
            response.allow.update(error.valid_methods or ())
        return response


def _as_refusal(error: Exception) -> InputError:
    if isinstance(error, InputError):
        return error
    if isinstance(error, ClientDisconnected):
        return Malformed("body_cut")
    if isinstance(error, HTTPException) and error.code and error.code < 500:
        return {
            404: NotFound("not_found"),
            405: WrongMethod("wrong_method"),
            413: TooLarge("body_too_large", megabytes=MAX_BODY_BYTES // 2**20),
        }.get(error.code) or Malformed("bad_request")
    if isinstance(error, OSError) and error.errno == errno.ENOSPC:
        return Unavailable("disk_full")
    # The rule, not the path, which may hold a secret.
    log.error("%s %s failed", request.method, request.url_rule, exc_info=error)
    return Fault("server_fault")
