"""The models' results, kept while their data stay the same. They are shared: do not change them.

A sync usually changes one session of one species, so the others cost nothing to fit again.
"""

from functools import lru_cache

from ...protocol import Progress
from ...records.problems import InputError, Json
from ..records.occasions import Sample
from .abundance import abundance
from .density.analysis import analyse_density
from .open.timing import in_suitable_unit

# The models need scipy, which a sync must not wait for: they are imported on use.


@lru_cache(maxsize=1024)
def closed_models(sample: Sample) -> Json:
    from .closed.analysis import analyse_closed

    return analyse_closed(sample.histories())


@lru_cache(maxsize=1024)
def session_abundance(sample: Sample) -> Json:
    histories = sample.histories()
    return abundance(histories.caught, histories.lost)._asdict()


density = lru_cache(maxsize=1024)(analyse_density)


@lru_cache(maxsize=32)
def open_models(sample: Sample, c_hat: float) -> Json:
    from .open.analysis import analyse_open

    intervals, unit = in_suitable_unit(sample.intervals, "year")
    try:
        return {**analyse_open(sample.histories(), intervals, c_hat), "interval_unit": unit}
    except InputError as error:
        return _refusal(error)


def overdispersion(sample: Sample, seed: int, progress: Progress) -> Json:
    from .open.c_hat import median_c_hat

    intervals, _ = in_suitable_unit(sample.intervals, "year")
    try:
        found = median_c_hat(sample.histories(), intervals, seed, progress)
    except InputError as error:
        found = {**_refusal(error), "estimate": None, "c_hat": 1.0}
    return {**found, "open": open_models(sample, found["c_hat"])}


def _refusal(error: InputError) -> Json:
    """Sessions too many or too close for the open models must not cost the other results."""
    return {"status": "refused", "reason": error.problems[0].to_json()}
