"""The review queue, and the actions that need no form of their own."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import cast

from flask import flash, request, url_for

from fieldtally_core.records.fields import Choice, StrictSchema, Text, load
from fieldtally_core.records.ledger import Action
from fieldtally_core.records.problems import InputError, Problem

from ..base.errors import Conflict, Malformed, status_of
from ..http.context import data_folder, reading
from ..review import edits
from ..review.actions import ACTIONS, review
from ..review.items import Item, acceptable
from ..review.queue import CAUSES
from ..review.what_if import changed_by_query
from .blueprint import COORDINATOR, READERS, Pages, Reply, account, go_to, next_page
from .paging import Page
from .records import record_page
from .rendering import study_page
from .words import language, say

pages = Pages("review")

_PAGE_SIZE = 25


class _ReviewSchema(StrictSchema):
    action = Choice(ACTIONS)
    reason = Text(2000)


@pages.on("GET", "/studies/<study_id>/review", allow=READERS)
def show(study_id: str) -> Reply:
    cause = request.args.get("cause")
    with reading(study_id) as study:
        queue, now = study.queue, study.state.decision
        page = Page([case for case in queue if case.cause == cause] or queue, _PAGE_SIZE)
        sound = {case.item.subject for case in page.rows if acceptable(study.state, case.item)}
    counts = Counter(case.cause for case in queue)
    return study_page(
        "queue.html",
        study_id,
        page=page,
        acceptable=sound,
        now=now,
        counts={name: counts[name] for name in CAUSES if counts[name]},
        cause=cause if cause in counts else None,
        unweighed=sum(case.outcomes is None for case in queue),
    )


@pages.on("POST", "/studies/<study_id>/reviews", allow=COORDINATOR)
def review_records(study_id: str) -> Reply:
    """Each `seen` is a record's subject and the version of it that the page showed."""
    action = cast(Action, load(_ReviewSchema(), {"action": request.form["action"]})["action"])
    versions = dict(map(_subject_and_version, request.form.getlist("seen")))
    if not versions:
        raise InputError("nothing_ticked")

    def act() -> None:
        if unfit := _unfit(study_id, action, versions):
            raise InputError.of([Problem(code) for code in sorted(set(unfit.values()))])
        review(data_folder(), account(), study_id, action, _reason(), versions)

    return _attempt(study_id, versions, act, say(f"review.done.{action}", count=len(versions)))


@pages.on(
    "POST",
    "/studies/<study_id>/records/<subject>/<any(keep, accept, withdraw):step>",
    allow=COORDINATOR,
)
def settle(study_id: str, subject: str, step: str) -> Reply:
    item = as_seen(study_id, subject)

    def act() -> str:
        if step == "accept":
            return edits.accept(data_folder(), account(), study_id, item)
        if step == "withdraw":
            return edits.withdraw(data_folder(), account(), study_id, item, _reason())
        reason = _reason() or say("review.keep.reason")
        return edits.keep(data_folder(), account(), study_id, item, reason)

    return _attempt(study_id, {subject: item.version}, act, say(f"review.done.{step}"))


def as_seen(study_id: str, subject: str) -> Item:
    """With the version that the form was made from, which the action will check."""
    with reading(study_id) as study:
        item = study.item(subject)
    return replace(item, version=request.form.get("version", 0, type=int))


def carry_out(
    study_id: str, act: Callable[[], str | None], message: str, onward: str = ""
) -> Reply:
    """Say what became of the decision, and go on: to the record that `act` names, or `onward`."""
    before = _summary(study_id)
    try:
        record_id = act()
    except InputError as error:
        # The API's words name an id, and no field.
        if error.code == "record_changed":
            raise Conflict("changed_meanwhile") from None
        if error.code == "required" and error.problems[0].field == "reason":
            raise InputError("reason_missing", "reason") from None
        raise
    after = _summary(study_id)
    flash(message if after == before else f"{message} {say('review.done.now', summary=after)}")
    if record_id:
        return go_to(next_page(url_for("records.one", study_id=study_id, subject=record_id)))
    return go_to(next_page(onward or url_for("review.show", study_id=study_id)))


def _attempt(
    study_id: str, versions: Mapping[str, int], act: Callable[[], str | None], message: str
) -> Reply:
    """A refusal shows the records as they now are, with the reason that was typed."""
    try:
        return carry_out(study_id, act, message)
    except InputError as error:
        status, errors = status_of(error), [one.message(language()) for one in error.problems]
        if status >= 500:
            raise
    if len(versions) == 1:
        return record_page(study_id, next(iter(versions)), errors), status
    with reading(study_id) as study:
        items = [study.item(subject) for subject in versions]
    obstacles = set(_unfit(study_id, request.form["action"], versions))
    obstacles |= {item.subject for item in items if item.version > versions[item.subject]}
    items.sort(key=lambda item: item.subject not in obstacles)
    page = study_page("ticked.html", study_id, items=items, obstacles=obstacles, errors=errors)
    return page, status


def _unfit(study_id: str, action: str, versions: Mapping[str, int]) -> dict[str, str]:
    """The code of why, for each record that cannot take this action from a page."""
    with data_folder().states.reading(study_id) as state:
        ruled = changed_by_query(state, versions) if action == "query" else ()
        refused = versions.keys() & state.refused.keys() if action in ("approve", "query") else ()
    unfit = dict.fromkeys(ruled, "query_would_undo")
    return unfit | dict.fromkeys(refused, "refused_needs_mending")


def _summary(study_id: str) -> str:
    with data_folder().states.reading(study_id) as state:
        return state.protocol.summary(state.study, state.decision, language())


def _reason() -> str:
    typed = request.form.get("reason", "").replace("\r\n", "\n").strip()
    return str(load(_ReviewSchema(), {"reason": typed})["reason"])


def _subject_and_version(seen: str) -> tuple[str, int]:
    subject, _, version = seen.partition(":")
    try:
        return subject, int(version)
    except ValueError:
        raise Malformed("bad_request") from None
