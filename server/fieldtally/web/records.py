"""All of a study's records, and each one's own page."""

from dataclasses import fields

from flask import request

from fieldtally_core.problems import Json

from ..triage.history import history_of
from ..triage.items import Item, acceptable
from ..triage.search import SHOWS, Filters, authors, search
from ..triage.what_if import outcomes
from ..views import StudyView
from .blueprint import READERS, Pages, Reply
from .paging import Page
from .rendering import reading, study_page

pages = Pages("records")

_PAGE_SIZE = 50


@pages.on("GET", "/studies/<study_id>/records", allow=READERS)
def show(study_id: str) -> Reply:
    filters = Filters(**{one.name: request.args.get(one.name, "") for one in fields(Filters)})
    with reading(study_id) as study:
        page = Page(search(study.view, study.flags, filters), _PAGE_SIZE)
        items, senders = [study.item(subject) for subject in page.rows], authors(study.view)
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
        view, item = study.view, study.item(subject)
        latest = [] if item.refused else view.ledger.rivals(subject)
        context = {
            "item": item,
            "latest": [study.item(version) for version in latest],
            "outcomes": outcomes(view, item),
            "now": view.decision,
            "history": history_of(view, subject),
            "registered": _registered(view, item),
            "acceptable": acceptable(view, item),
        }
    return study_page("record.html", study_id, errors=errors, **context)


def _registered(view: StudyView, item: Item) -> Json:
    """What the register adds about the herd, trap or site that the record names."""
    key, data = view.protocol.register_key, item.record.get("data")
    wanted = data.get(key) if isinstance(data, dict) else None
    row = next((row for row in view.study.register if row.get(key) == wanted), {})
    return {
        name: value
        for name, value in row.items()
        if name != key and isinstance(value, str) and value
    }
