"""What belongs to the request in hand."""

from contextlib import AbstractContextManager

from flask import current_app, request

from fieldtally_core.reporting.language import LANGUAGES, Translator

from ..data_folder import DataFolder
from ..review.cache import ReviewCache, StudyUnderReview
from .laptop import Laptop


def data_folder() -> DataFolder:
    return current_app.extensions["data_folder"]  # type: ignore[no-any-return]


def review_cache() -> ReviewCache:
    return current_app.extensions["review_cache"]  # type: ignore[no-any-return]


def reading(study_id: str) -> AbstractContextManager[StudyUnderReview]:
    return review_cache().reading(study_id)


def laptop() -> Laptop | None:
    """None unless the server runs with `--lan`."""
    return current_app.extensions["laptop"]  # type: ignore[no-any-return]


def tablet_entry() -> str:
    """Where a tablet is sent to enrol."""
    here = laptop()
    return here.start_pages()[0] if here else f"{request.url_root}app/"


def requested_language() -> Translator:
    if "Accept-Language" not in request.headers:
        return Translator()
    return Translator(request.accept_languages.best_match(LANGUAGES, LANGUAGES[0]))


def client_address() -> str:
    return request.remote_addr or ""
