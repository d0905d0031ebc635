"""What a tablet is told of a study. Telling it again needs neither the log nor a state."""

from fieldtally_core.records.problems import Json
from fieldtally_core.registry import protocol_named

from ..data_folder import DataFolder
from ..state import StudyState
from ..workers.fitting import BRIEF, ESTIMATES

NEWS = "news"


def news_of(state: StudyState, *, brief: bool = True) -> Json:
    """Without `brief`, it will not do for `brief_estimates`."""
    protocol = state.protocol
    news = {
        "study": state.study.id,
        "protocol": protocol.name,
        "head": state.head,
        "mark": state.mark,
        "basis": state.basis,
        "revision": state.revision,
        "decision": state.decision,
        "reopened": state.reopened,
    }
    if brief and not protocol.fits_models:
        news["brief"] = protocol.brief(state.tally.estimates(state.decision))
    return news


def latest_news(folder: DataFolder, study_id: str) -> Json:
    return folder.states.summary(study_id, NEWS, news_of, stored=False)


def freshness(folder: DataFolder, news: Json) -> Json:
    """`stale` and `fitted`. Stale estimates are sent for fitting."""
    if not protocol_named(news["protocol"]).fits_models:
        return {"stale": False, "fitted": news["basis"]}
    fit = folder.store.fits.latest(news["study"], ESTIMATES)
    stale = fit is None or fit.basis < news["basis"]
    if stale:
        folder.fits.request(news["study"], ESTIMATES, news["basis"])
    return {"stale": stale, "fitted": fit.basis if fit else None}


def brief_estimates(folder: DataFolder, news: Json) -> Json | None:
    """What tablets show of the estimates, at a cost that owes nothing to the study's size."""
    protocol, fits, study_id = protocol_named(news["protocol"]), folder.store.fits, news["study"]
    if not protocol.fits_models:
        return dict(news["brief"])
    fit, brief = fits.latest(study_id, ESTIMATES), fits.latest(study_id, BRIEF)
    if fit and brief and brief.basis == fit.basis and not fit.failure:
        return fits.result(study_id, BRIEF)
    # Release 1 stored only the whole.
    whole = fits.result(study_id, ESTIMATES)
    return whole and protocol.brief(whole)
