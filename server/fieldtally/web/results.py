"""A study's results, which keep themselves up to date."""

from functools import partial
from typing import Any

from flask import request, url_for

from ..fits.scheduler import ESTIMATES
from ..http.context import office
from ..results import Results, results_of
from .blueprint import READERS, Pages, Reply
from .figures import FileType, figure, fingerprint
from .recent import Recent
from .rendering import study_page
from .words import language

pages = Pages("results")

_found = Recent[tuple[Results, str]](8)


@pages.on("GET", "/studies/<study_id>", allow=READERS)
def show(study_id: str) -> Reply:
    return study_page("results.html", study_id, **_context(study_id, _state(study_id)))


@pages.on("GET", "/studies/<study_id>/live", allow=READERS)
def live(study_id: str) -> Reply:
    """Nothing, unless something has happened since the state that the page shows."""
    state = _state(study_id)
    if request.args.get("seen") == state:
        return "", 204
    return study_page("results_live.html", study_id, **_context(study_id, state))


@pages.on("GET", "/studies/<study_id>/plots/<name>.<any(svg, png):file_type>", allow=READERS)
def plot(study_id: str, name: str, file_type: FileType) -> Reply:
    results, version = _results(study_id, _state(study_id))
    return figure(version, partial(results.document, language()), name, file_type)


def _context(study_id: str, state: str) -> dict[str, Any]:
    results, version = _results(study_id, state)
    return {
        "state": state,
        "results": results,
        "document": results.document(language()),
        "plot_url": partial(url_for, "results.plot", study_id=study_id, v=version),
    }


def _state(study_id: str) -> str:
    """Changes with the log and with each fit. It takes no lock and reads no record."""
    store, jobs = office().store, [ESTIMATES, *office().views.protocol(study_id).tasks]
    fits = [store.fits.latest(study_id, job) for job in jobs]
    return fingerprint(study_id, store.log.head(study_id), fits)


def _results(study_id: str, state: str) -> tuple[Results, str]:
    """With the version of their plots, which a record that changes no figure leaves alone."""

    def find() -> tuple[Results, str]:
        found = results_of(office(), study_id)
        study = found.study
        return found, fingerprint(
            study.id, study.settings, study.register, found.decision, found.estimates
        )

    results, content = _found.get(state, find)
    return results, f"{content}-{language().language}"
