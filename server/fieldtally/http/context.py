"""What belongs to the request in hand."""

from flask import current_app, request

from fieldtally_core.language import LANGUAGES, Translator

from ..office import Office


def office() -> Office:
    return current_app.extensions["office"]  # type: ignore[no-any-return]


def requested_language() -> Translator:
    if "Accept-Language" not in request.headers:
        return Translator()
    return Translator(request.accept_languages.best_match(LANGUAGES, LANGUAGES[0]))


def client_address() -> str:
    return request.remote_addr or ""
