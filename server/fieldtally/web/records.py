"""All of a study's records, and each one's own page."""

from dataclasses import fields

from flask import request

from fieldtally_core.records.problems import Json

from ..review.history import history_of
from ..review.items import Item, acceptable
from ..review.search import SHOWS, Filters, authors, search
from ..review.what_if import outcomes
from ..state import StudyState
from .blueprint import READERS, Pages, Reply
from .paging import Page
from .rendering import reading, study_page

pages = Pages("records")

_PAGE_SIZE = 50


@pages.on("GET", "/studies/<study_id>/records", allow=READERS)
def show(study_id: str) -> Reply:
    filters = Filters(**{one.name: request.args.get(one.name, "") for one in fields(Filters)})
    with reading(study_id) as study:
        page = Page(search(study.state, study.flags, filters), _PAGE_SIZE)
        items, senders = [study.item(subject) for subject in page.rows], authors(study.state)
    return study_page(
        "records.html",
        study_id,
        page=page,
        items=items,
        filters=filters,
        authors=senders,
        shows=SHOWS,
    )


@pages.on("GET", "/studies/<study_id>/records/<subject>", allow=READERS)
def one(study_id: str, subject: str) -> Reply:
    return record_page(study_id, subject)


def record_page(study_id: str, subject: str, errors: list[str] | None = None) -> str:
    """`errors` say why an action on it was refused."""
    with reading(study_id) as study:
        state, item = study.state, study.item(subject)
        latest = [] if item.refused else state.ledger.rivals(subject)
        context = {
            "item": item,
            "latest": [study.item(version) for version in latest],
            "outcomes": outcomes(state, item),
            "now": state.decision,
            "history": history_of(state, subject),
            "registered": _registered(state, item),
            "acceptable": acceptable(state, item),
        }
    return study_page("record.html", study_id, errors=errors, **context)


def _registered(state: StudyState, item: Item) -> Json:
    """What the register adds about the herd, trap or site that the record names."""
    key, data = state.protocol.register_key, item.record.get("data")
    wanted = data.get(key) if isinstance(data, dict) else None
    row = next((row for row in state.study.register if row.get(key) == wanted), {})
    return {
        name: value
        for name, value in row.items()
        if name != key and isinstance(value, str) and value
    }
