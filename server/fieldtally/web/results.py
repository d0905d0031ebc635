"""A study's results, which keep themselves up to date."""

import time
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from flask import render_template, request, url_for

from ..base import clock
from ..http.context import data_folder, reading
from ..report.jobs import FileType, Source, study_document
from ..review.queue import Case
from ..studies.results import Results, results_of, start_task, task_state
from ..transfer.exports import file_stem
from ..workers.fitting import ESTIMATES
from .blueprint import COORDINATOR, READERS, Pages, Reply, from_htmx, go_to
from .figures import figure, fingerprint, report_file
from .herd_plans import links_from
from .moult import moult_links
from .recent import Recent
from .rendering import study_page
from .settings import settings_form
from .values import item_title
from .words import day_text, language, say

pages = Pages("results")

_SHORTEST_PAUSE, _LONGEST_PAUSE = 2, 20
"""In seconds, between two polls."""
_REST_FACTOR = 5
_DOUBTS_SPELT_OUT = 5

_found = Recent[tuple[Results, str]](8)


@pages.on("GET", "/studies/<study_id>", allow=READERS)
def show(study_id: str) -> Reply:
    return study_page("results.html", study_id, **_context(study_id, _marker(study_id)))


@pages.on("GET", "/studies/<study_id>/live", allow=READERS)
def live(study_id: str) -> Reply:
    """Nothing, unless something has happened since the state that the page shows."""
    marker = _marker(study_id)
    if request.args.get("seen") == marker:
        return "", 204
    began = time.thread_time()
    context = _context(study_id, marker)
    # A very large study is refreshed less often, so that an open page leaves the server to syncs.
    pause = round(_REST_FACTOR * (time.thread_time() - began))
    context["pause"] = min(max(pause, _SHORTEST_PAUSE), _LONGEST_PAUSE)
    return study_page("results_live.html", study_id, **context)


@pages.on("GET", "/studies/<study_id>/plots/<name>.<any(svg, png):file_type>", allow=READERS)
def plot(study_id: str, name: str, file_type: FileType) -> Reply:
    results, version = _results(study_id, _marker(study_id))
    return figure(version, _source(results), name, file_type)


@pages.on("GET", "/studies/<study_id>/report", allow=READERS)
def report(study_id: str) -> Reply:
    results = results_of(data_folder(), study_id)
    study, settings = results.study, settings_form(results.protocol, results.study.settings)
    rows = [(control.label, control.shown) for control in settings]
    with reading(study_id) as reviewed:
        counted, cases = len(reviewed.state.ledger.counting), reviewed.queue
    t = language()
    rows += [
        (t("pages.report.made_on"), day_text(clock.now())),
        (t("pages.report.state"), t(f"pages.report.{'closed' if study.closed else 'open'}")),
        (t("pages.report.log"), t.number(results.head)),
        (t("pages.report.counted"), t.number(counted)),
        (t("pages.report.cases"), t.number(len(cases))),
    ]
    # On paper, nothing else would say that the figures lag behind the records.
    caveat = (
        say("pages.report.stale")
        if results.stale
        else (results.failure.message(t) if results.failure else "")
    )
    return report_file(
        f"{file_stem(study.name) or study.id}-report",
        _source(results),
        study.name,
        rows,
        " ".join(filter(None, [caveat, *_open_doubts(results, cases)])),
    )


def _open_doubts(results: Results, cases: Sequence[Case]) -> Iterator[str]:
    """The reviews that could still change the decision, and what each would make of it."""
    t = language()
    decisive = [(case.item, case.outcomes[0]) for case in cases if case.decisive and case.outcomes]
    if decisive:
        yield t("pages.report.decisive", count=len(decisive))
    for item, outcome in decisive[:_DOUBTS_SPELT_OUT]:
        then = results.protocol.summary(results.study, outcome.decision, t)
        yield t("pages.report.doubt", record=item_title(item), if_=t(outcome.supposing), then=then)
    if unweighed := sum(case.outcomes is None for case in cases):
        yield t("pages.report.unweighed", count=unweighed)


@pages.on("GET", "/studies/<study_id>/tasks/<name>", allow=READERS)
def task(study_id: str, name: str) -> Reply:
    task = task_state(data_folder(), study_id, name)
    protocol = data_folder().states.protocol(study_id)
    return render_template("task.html", study_id=study_id, protocol=protocol, name=name, task=task)


@pages.on("POST", "/studies/<study_id>/tasks/<name>", allow=COORDINATOR)
def start(study_id: str, name: str) -> Reply:
    start_task(data_folder(), study_id, name)
    return task(study_id, name) if from_htmx() else go_to(url_for(".show", study_id=study_id))


def _source(results: Results) -> Source:
    return partial(study_document, results.study, results.decision, results.estimates, language())


def _context(study_id: str, marker: str) -> dict[str, Any]:
    results, version = _results(study_id, marker)
    with reading(study_id) as study:
        turns, records = study.state.turns[::-1], study.state.ledger.records
        causes = {turn.cause: study.item(turn.cause) for turn in turns if turn.cause in records}
        waiting, rules_changed = study.waiting, study.state.rules_changed
    return {
        "pause": _SHORTEST_PAUSE,
        "waiting": waiting,
        "turns": turns,
        "rules_changed": rules_changed,
        "causes": causes,
        "tasks": {
            name: task_state(data_folder(), study_id, name) for name in results.protocol.tasks
        },
        "links": [*links_from(results), *moult_links(results)],
        "state": marker,
        "results": results,
        "document": results.document(language()),
        "plot_url": partial(url_for, "results.plot", study_id=study_id, v=version),
    }


def _marker(study_id: str) -> str:
    """Changes with the log and with each fit. It takes no lock and reads no record."""
    store, jobs = data_folder().store, [ESTIMATES, *data_folder().states.protocol(study_id).tasks]
    fits = [store.fits.latest(study_id, job) for job in jobs]
    return fingerprint(study_id, store.log.head(study_id), fits)


def _results(study_id: str, marker: str) -> tuple[Results, str]:
    """With the version of their plots, which a record that changes no figure leaves alone."""

    def find() -> tuple[Results, str]:
        found = results_of(data_folder(), study_id)
        study = found.study
        return found, fingerprint(
            study.id, study.settings, found.revision, found.decision, found.estimates
        )

    results, content = _found.get(marker, find)
    return results, f"{content}-{language().language}"
