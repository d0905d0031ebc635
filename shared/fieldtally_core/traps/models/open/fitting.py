"""The maximum of each model's likelihood, sought from several starting points."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ....arrays import Floats, Indices
from ..newton import Surface, maximise
from .models import Family, Model
from .tally import Tally

# Beyond this a probability is 0 or 1 to any precision, and exponentials would overflow.
LARGEST_LINK = 150.0
_SAME_HEIGHT = 1e-6
# The Hessians' cells in one batch: enough to spread the overhead, few enough to stay in cache.
_BATCH_CELLS = 150_000
_SCATTERED_STARTS = 4
# A climb costs the cube of the occasions, so longer studies do without scattered starts.
_MOST_OCCASIONS_SCATTERED = 30


class Peak(NamedTuple):
    log_likelihood: float
    coefficients: Floats
    hessian: Floats
    converged: bool


class Climb(NamedTuple):
    model: Model
    start: Floats
    counts: Tally


def fit_family(family: Family) -> dict[Model, list[Peak]]:
    """Each model's highest peak, followed by any others just as high."""
    peaks: dict[Model, list[Peak]] = {model: [] for model in family.models}

    def explore(starts: dict[Model, Floats]) -> None:
        climbs = [
            Climb(model, start, family.counts)
            for model, links in starts.items()
            for start in model.closest_to(links)
        ]
        for climb, peak in zip(climbs, climb_all(family, climbs), strict=True):
            peaks[climb.model].append(peak)
        for found in peaks.values():
            found.sort(key=lambda peak: -peak.log_likelihood)

    explore(dict.fromkeys(family.models, opposed_starts(family)))
    scattered = _scattered_starts(family)
    explore(
        {
            model: np.concatenate(
                [[drawn_in(family, model.design @ found[0].coefficients)], scattered]
            )
            for model, found in peaks.items()
            if _is_doubtful(family, model, found)
        }
    )
    explore(dict(_better_nested_fits(peaks)))
    return {model: _highest(found) for model, found in peaks.items()}


def climb_all(family: Family, climbs: Sequence[Climb]) -> Iterator[Peak]:
    strata, links, _ = family.models[0].design.shape
    size = max(1, _BATCH_CELLS // (strata * links**2))
    for begin in range(0, len(climbs), size):
        yield from _climb_together(family, climbs[begin : begin + size])


def opposed_starts(family: Family) -> Floats:
    """An animal not seen again is dead or missed. Each reading may have a peak of its own."""
    flat = np.ones(len(family.intervals) + 1)
    survival, capture = np.outer([0.85, 0.45], flat), np.outer([0.35, 0.8], flat)
    return family.links_for(survival, capture, np.outer([0.15, 0.5], flat))


def drawn_in(family: Family, links: Floats) -> Floats:
    """`links`, moved off the boundaries, where the likelihood has no slope to follow."""
    flat = np.ones(len(family.intervals) + 1)
    low = family.links_for(0.05 * flat, 0.05 * flat, 0.005 * flat)
    high = family.links_for(0.95 * flat, 0.95 * flat, 5 * flat)
    return np.clip(links, np.minimum(low, high), np.maximum(low, high))


def _scattered_starts(family: Family) -> Floats:
    # Seeded, so that the same data always give the same result.
    occasions = len(family.intervals) + 1
    shape = (3, _SCATTERED_STARTS if occasions <= _MOST_OCCASIONS_SCATTERED else 0, occasions)
    return family.links_for(*np.random.default_rng(0).uniform(0.1, 0.97, shape))


def _is_doubtful(family: Family, model: Model, found: list[Peak]) -> bool:
    """Did the starts disagree, or is the best of them at or near a boundary?"""
    links = model.design @ found[0].coefficients
    return len(_highest(found)) < len(found) or np.abs(links - drawn_in(family, links)).max() > 2


def _highest(found: list[Peak]) -> list[Peak]:
    return [peak for peak in found if peak.log_likelihood > found[0].log_likelihood - _SAME_HEIGHT]


def _better_nested_fits(peaks: dict[Model, list[Peak]]) -> Iterator[tuple[Model, Floats]]:
    """No model can fit worse than a special case of itself."""
    ranked = sorted(peaks, key=lambda model: -peaks[model][0].log_likelihood)
    for model, found in peaks.items():
        nested = next(other for other in ranked if model.contains(other))
        if peaks[nested][0].log_likelihood > found[0].log_likelihood + _SAME_HEIGHT:
            yield model, (nested.design @ peaks[nested][0].coefficients)[None]


def _climb_together(family: Family, climbs: Sequence[Climb]) -> Iterator[Peak]:
    widths = [climb.model.columns for climb in climbs]
    designs = np.zeros((len(climbs), *climbs[0].model.design.shape[:2], max(widths)))
    starts = np.zeros((len(climbs), max(widths)))
    for row, (model, start, _) in enumerate(climbs):
        designs[row, ..., : model.columns], starts[row, : model.columns] = model.design, start
    counts = np.array([climb.counts for climb in climbs]).swapaxes(0, 1)

    def surface_at(points: Floats, rows: Indices) -> Surface:
        design = designs[rows]
        links = np.clip((design @ points[:, None, :, None])[..., 0], -LARGEST_LINK, LARGEST_LINK)
        value, gradient, hessian = family.surface(links, Tally(*counts[:, rows]), family.intervals)
        return Surface(
            value.sum(axis=1),
            (gradient[..., None, :] @ design).sum(axis=(1, 2)),
            (design.mT @ hessian @ design).sum(axis=1),
        )

    for width, point, value, hessian, converged in zip(
        widths, *maximise(surface_at, starts), strict=True
    ):
        yield Peak(float(value), point[:width], hessian[:width, :width], bool(converged))
