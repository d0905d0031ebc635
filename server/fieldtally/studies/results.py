"""A study's decision and estimates."""

from dataclasses import dataclass

from fieldtally_core.protocol import Protocol, Study
from fieldtally_core.records.problems import Json, Problem
from fieldtally_core.reporting.document import Document
from fieldtally_core.reporting.language import Translator

from ..base.errors import NotFound
from ..data_folder import DataFolder
from ..workers.fitting import ESTIMATES
from .news import brief_estimates, freshness, latest_news, news_of


@dataclass(frozen=True)
class Findings:
    decision: Json
    reopened: bool
    stale: bool
    fitted: int | None
    failure: Problem | None
    estimates: Json | None
    """None until a first fit ends, and after one that failed. A finished task is under its name."""


@dataclass(frozen=True)
class Results(Findings):
    study: Study
    protocol: Protocol
    head: int
    """The last entry of the log that they reflect."""
    revision: int

    def document(self, t: Translator) -> Document:
        return self.protocol.present(self.study, self.decision, self.estimates, t)


def brief_findings(folder: DataFolder, study_id: str) -> Findings:
    """With only the estimates that tablets show."""
    news = latest_news(folder, study_id)
    return Findings(**_standing(folder, news), estimates=brief_estimates(folder, news))


def results_of(folder: DataFolder, study_id: str) -> Results:
    with folder.states.reading(study_id) as state:
        study, protocol, news = state.study, state.protocol, news_of(state, brief=False)
        records = [] if protocol.fits_models else state.counted()
    standing, fits = _standing(folder, news), folder.store.fits
    if protocol.fits_models:
        estimates = fits.result(study_id, ESTIMATES)
    else:
        estimates = protocol.estimate(study, records)
    for name in protocol.tasks:
        done = fits.latest(study_id, name)
        if estimates is not None and done and done.basis >= news["basis"] and not done.failure:
            estimates[name] = fits.result(study_id, name)
    place = {"head": news["head"], "revision": news["revision"]}
    return Results(**standing, **place, estimates=estimates, study=study, protocol=protocol)


def _standing(folder: DataFolder, news: Json) -> Json:
    """Call it before reading the estimates, lest old ones pass for those of a fit just ended."""
    fresh, fit = freshness(folder, news), folder.store.fits.latest(news["study"], ESTIMATES)
    failure = Problem(fit.failure) if fit and fit.failure else None
    return {"decision": news["decision"], "reopened": news["reopened"], "failure": failure} | fresh


def listing(folder: DataFolder, study_id: str, name: str) -> Json:
    with folder.states.reading(study_id) as state:
        if name not in state.protocol.listings:
            raise NotFound("not_found")
        study, records = state.study, state.counted()
    return state.protocol.listings[name](study, records)


def start_task(folder: DataFolder, study_id: str, name: str) -> None:
    with folder.states.reading(study_id) as state:
        _require_task(state.protocol, name)
        folder.fits.request(study_id, name, state.basis)


def task_state(folder: DataFolder, study_id: str, name: str) -> Json:
    """`state` is `none`, `running`, `done`, `outdated` or `failed`."""
    with folder.states.reading(study_id) as state:
        _require_task(state.protocol, name)
        basis = state.basis
    progress = folder.fits.progress(study_id, name)
    fit = folder.store.fits.latest(study_id, name)
    if progress is not None or fit is None:
        stage = "none" if progress is None else "running"
    else:
        stage = "outdated" if fit.basis < basis else "failed" if fit.failure else "done"
    result = folder.store.fits.result(study_id, name) if stage == "done" else None
    return {"state": stage, "progress": progress, "result": result}


def _require_task(protocol: Protocol, name: str) -> None:
    if name not in protocol.tasks:
        raise NotFound("not_found")
