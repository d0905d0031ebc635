"""The coordinator's pages. Each route reads its form, calls one function and shows the answer."""

from flask import Flask, request
from flask.sessions import SecureCookieSessionInterface

from ..access.accounts import SESSION_LENGTH
from ..base.limits import MAX_BODY_BYTES
from ..review.cache import ReviewCache
from . import (
    accounts,
    attachments,
    backups,
    erasures,
    extra_fields,
    files,
    help,
    herd_plans,
    lan,
    moult,
    overview,
    programme,
    record_forms,
    records,
    register_preview,
    registers,
    results,
    review,
    settings,
    signing_in,
    tablets,
)
from .failures import failure_page
from .rendering import frame, prepare_templates

__all__ = ["failure_page", "register_pages"]

_MODULES = (
    signing_in,
    accounts,
    backups,
    overview,
    programme,
    settings,
    registers,
    register_preview,
    herd_plans,
    moult,
    lan,
    results,
    review,
    records,
    record_forms,
    attachments,
    extra_fields,
    erasures,
    tablets,
    files,
    help,
)


class _Cookies(SecureCookieSessionInterface):
    def get_cookie_secure(self, app: Flask) -> bool:
        # One server may be reached by HTTPS from outside and by plain HTTP on loopback.
        return request.is_secure


def register_pages(app: Flask) -> None:
    app.session_interface = _Cookies()
    app.config.update(
        SESSION_COOKIE_NAME="fieldtally",
        SESSION_COOKIE_SAMESITE="Lax",
        SESSION_REFRESH_EACH_REQUEST=False,
        PERMANENT_SESSION_LIFETIME=SESSION_LENGTH,
        # A register can be pasted.
        MAX_FORM_MEMORY_SIZE=MAX_BODY_BYTES,
        # A page may stay open all day; its token ends with the session.
        WTF_CSRF_TIME_LIMIT=None,
    )
    app.extensions["review_cache"] = ReviewCache(app.extensions["data_folder"].store)
    prepare_templates(app)
    app.register_blueprint(frame)
    for module in _MODULES:
        app.register_blueprint(module.pages)
