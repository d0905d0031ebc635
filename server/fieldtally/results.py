"""A study's decision and estimates."""

from dataclasses import dataclass

from fieldtally_core.document import Document
from fieldtally_core.language import Translator
from fieldtally_core.problems import Json, Problem
from fieldtally_core.protocol import Protocol, Study

from .errors import NotFound
from .fits.scheduler import ESTIMATES
from .office import Office
from .views import StudyView


@dataclass(frozen=True)
class Results:
    study: Study
    protocol: Protocol
    decision: Json
    reopened: bool
    estimates: Json | None
    """None until a first fit ends, and after one that failed. A finished task is under its name."""
    stale: bool
    fitted: int | None
    failure: Problem | None

    def document(self, t: Translator) -> Document:
        return self.protocol.present(self.study, self.decision, self.estimates, t)


def freshness(office: Office, view: StudyView) -> Json:
    """`stale` and `fitted`. Stale estimates are sent for fitting."""
    if not view.protocol.fits_models:
        return {"stale": False, "fitted": view.basis}
    fit = office.store.fits.latest(view.study.id, ESTIMATES)
    stale = fit is None or fit.basis < view.basis
    if stale:
        office.fits.refresh(view)
    return {"stale": stale, "fitted": fit.basis if fit else None}


def results_of(office: Office, study_id: str) -> Results:
    with office.views.reading(study_id) as view:
        study, protocol, decision = view.study, view.protocol, view.decision
        reopened, basis, fresh = view.reopened, view.basis, freshness(office, view)
        records = [] if protocol.fits_models else view.counted()
    fit = office.store.fits.latest(study_id, ESTIMATES)
    failure = Problem(fit.failure) if fit and fit.failure else None
    if protocol.fits_models:
        estimates = office.store.fits.result(study_id, ESTIMATES)
    else:
        estimates = protocol.estimate(study, records)
    for name in protocol.tasks:
        done = office.store.fits.latest(study_id, name)
        if estimates is not None and done and done.basis >= basis and not done.failure:
            estimates[name] = office.store.fits.result(study_id, name)
    return Results(study, protocol, decision, reopened, estimates, failure=failure, **fresh)


def listing(office: Office, study_id: str, name: str) -> Json:
    with office.views.reading(study_id) as view:
        if name not in view.protocol.listings:
            raise NotFound("not_found")
        study, records = view.study, view.counted()
    return view.protocol.listings[name](study, records)


def start_task(office: Office, study_id: str, name: str) -> None:
    with office.views.reading(study_id) as view:
        _require_task(view.protocol, name)
        office.fits.request(study_id, name, view.basis)


def task_state(office: Office, study_id: str, name: str) -> Json:
    """`state` is `none`, `running`, `done`, `outdated` or `failed`."""
    with office.views.reading(study_id) as view:
        _require_task(view.protocol, name)
        basis = view.basis
    progress = office.fits.progress(study_id, name)
    fit = office.store.fits.latest(study_id, name)
    if progress is not None or fit is None:
        state = "none" if progress is None else "running"
    else:
        state = "outdated" if fit.basis < basis else "failed" if fit.failure else "done"
    result = office.store.fits.result(study_id, name) if state == "done" else None
    return {"state": state, "progress": progress, "result": result}


def _require_task(protocol: Protocol, name: str) -> None:
    if name not in protocol.tasks:
        raise NotFound("not_found")
