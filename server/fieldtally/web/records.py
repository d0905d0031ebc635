"""All of a study's records, and each one's own page."""

from dataclasses import fields

from flask import request

from fieldtally_core.records.names import search_key
from fieldtally_core.records.problems import Json

from ..http.context import reading
from ..review.cache import StudyUnderReview
from ..review.history import history_of
from ..review.items import Item, acceptable, choices
from ..review.search import SHOWS, Filters, authors, search
from ..review.what_if import changed_by_query, outcomes
from .blueprint import READERS, Pages, Reply
from .paging import Page
from .rendering import study_page

pages = Pages("records")

_PAGE_SIZE = 50


@pages.on("GET", "/studies/<study_id>/records", allow=READERS)
def show(study_id: str) -> Reply:
    filters = Filters(**{one.name: request.args.get(one.name, "") for one in fields(Filters)})
    with reading(study_id) as study:
        page = Page(search(study, filters), _PAGE_SIZE)
        items, senders = [study.item(subject) for subject in page.rows], authors(study.state)
        areas = {study.area_of(record.data) for record in study.state.ledger.records.values()}
    return study_page(
        "records.html",
        study_id,
        page=page,
        items=items,
        filters=filters,
        asked={name: value for name, value in vars(filters).items() if value},
        authors=senders,
        shows=SHOWS,
        areas=[(area, area) for area in sorted(areas - {""}, key=search_key)],
    )


@pages.on("GET", "/studies/<study_id>/records/<subject>", allow=READERS)
def one(study_id: str, subject: str) -> Reply:
    return record_page(study_id, subject)


def record_page(study_id: str, subject: str, errors: list[str] | None = None) -> str:
    """`errors` say why an action on it was refused."""
    with reading(study_id) as study:
        state, item = study.state, study.item(subject)
        latest = [] if item.refused else choices(state, subject)
        context = {
            "item": item,
            "latest": [study.item(version) for version in latest],
            "outcomes": outcomes(state, item),
            "now": state.decision,
            "history": history_of(state, subject),
            "registered": _registered(study, item),
            "acceptable": acceptable(state, item),
            "queryable": not changed_by_query(state, [subject]),
        }
    return study_page("record.html", study_id, errors=errors, **context)


def _registered(study: StudyUnderReview, item: Item) -> Json:
    """What the register adds about the herd, trap or site that the record names."""
    return {
        name: value
        for name, value in study.registered(item.record.get("data")).items()
        if name != study.state.protocol.register_key and isinstance(value, str) and value
    }
