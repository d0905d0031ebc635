"""One fit, as a worker process does it."""

import logging
from functools import cache
from pathlib import Path

from fieldtally_core.protocol import Progress
from fieldtally_core.records.personal import impersonal
from fieldtally_core.records.record import Record

from ..base.errors import Unavailable
from ..state import StudyStates
from ..store import Store

ESTIMATES = "estimates"
"""The job that follows every change. The others are a protocol's tasks."""
BRIEF = "brief"
"""The tablets' part of the estimates. It is stored apart, so that no sync parses the whole."""


@cache
def _opened(data: Path) -> tuple[Store, StudyStates]:
    store = Store(data)
    return store, StudyStates(store)


def fit(data: Path, study_id: str, name: str, progress: Progress) -> None:
    """Stores the result, or the failure."""
    store, states = _opened(data)
    with states.reading(study_id) as state:
        study, protocol, basis, records = state.study, state.protocol, state.basis, state.counted()
    done = store.fits.latest(study_id, name)
    if done and done.basis >= basis and not done.failure:
        return
    # A stored fit is never erased, so it must not see what may have to be.
    records = list(map(_impersonal, records))
    try:
        if name == ESTIMATES:
            estimates = protocol.estimate(study, records)
            results = {name: estimates, BRIEF: protocol.brief(estimates)}
        else:
            results = {name: protocol.tasks[name](study, records, progress)}
        store.fits.keep_together(study_id, basis, results)
    except Unavailable:
        raise
    except Exception:
        logging.exception("Fitting %s of study %s failed", name, study_id)
        store.fits.keep_failure(study_id, name, basis, "fit_failed")


def _impersonal(record: Record) -> Record:
    personal = record.note or record.observer or record.location or record.extra or record.photos
    return Record(**impersonal(record.to_json())) if personal else record
