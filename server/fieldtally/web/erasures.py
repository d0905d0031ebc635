"""Erasing a record's personal parts, a farm's details or a closed study."""

from flask import request, url_for

from fieldtally_core.records.names import name_key
from fieldtally_core.records.problems import InputError

from ..base.errors import NotFound, status_of
from ..http.context import data_folder
from ..store.erasure import DeletedStudy
from ..studies.erasure import delete_study, erase
from .blueprint import COORDINATOR, READERS, Pages, Reply, account, go_to
from .rendering import study_page
from .words import language, say

pages = Pages("erasures")


@pages.on("GET", "/studies/<study_id>/erasures", allow=READERS)
def show(study_id: str) -> Reply:
    return _page(study_id)


@pages.on("POST", "/studies/<study_id>/records/<subject>/erase", allow=COORDINATOR)
def of_record(study_id: str, subject: str) -> Reply:
    erase(data_folder(), account(), study_id, [subject])
    return go_to(url_for("records.one", study_id=study_id, subject=subject), say("erase.done"))


@pages.on("POST", "/studies/<study_id>/erasures", allow=COORDINATOR)
def of_row(study_id: str) -> Reply:
    try:
        rows, records = _named(study_id, request.form.get("row", "").strip())
        erase(
            data_folder(), account(), study_id, records if "records" in request.form else (), rows
        )
    except InputError as error:
        return _page(study_id, error), status_of(error)
    return go_to(url_for(".show", study_id=study_id), say("erase.done"))


@pages.on("POST", "/studies/<study_id>/delete", allow=COORDINATOR)
def of_study(study_id: str) -> Reply:
    with data_folder().states.reading(study_id) as state:
        name = state.study.name
    try:
        if name_key(request.form.get("name", "")) != name_key(name):
            raise InputError("other_study_name")
        delete_study(data_folder(), account(), study_id)
    except InputError as error:
        if error.code == "erasure_unfinished":
            raise
        return _page(study_id, error), status_of(error)
    return go_to("/", say("problem.study_deleted"))


@pages.app_template_global()
def deleted_studies() -> list[DeletedStudy]:
    return data_folder().store.erasure.deleted_studies()


def _named(study_id: str, typed: str) -> tuple[list[str], list[str]]:
    """The register's row of this key, and the records that name it, refused ones included."""
    with data_folder().states.reading(study_id) as state:
        key, row_key = state.protocol.register_key, state.protocol.row_key
        wanted = row_key(typed)
        rows = [row[key] for row in state.study.register if row_key(row[key]) == wanted]
        held: dict[str, object] = {one.id: one.data for one in state.ledger.records.values()}
        sent = {one.key: one.sent for one in state.refused.values() if isinstance(one.sent, dict)}
    if not rows:
        raise NotFound("no_such_row", key=typed[:100])
    held |= {subject: record.get("data") for subject, record in sent.items()}
    return rows, [
        subject
        for subject, data in held.items()
        if isinstance(data, dict) and row_key(str(data.get(key))) == wanted
    ]


def _page(study_id: str, error: InputError | None = None) -> str:
    with data_folder().states.reading(study_id) as state:
        erasures, held = state.erasures.all[::-1], state.ledger.records
        # Of each erasure, the records that corrections began from.
        originals = [
            [held[one].to_json() for one in records if one in held and not held[one].supersedes]
            for _, records, _ in erasures
        ]
    return study_page(
        "erasures.html",
        study_id,
        erasures=list(zip(erasures, originals, strict=True)),
        errors=error and [problem.message(language()) for problem in error.problems],
    )
