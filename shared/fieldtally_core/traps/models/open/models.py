"""The candidate models: how each parameter may vary, as a design matrix on the link scale."""

import itertools
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ....arrays import Floats
from ..newton import Surface
from . import cjs, link_barker
from .tally import Tally

_STRUCTURES: dict[str, dict[str, tuple[str, ...]]] = {
    "cjs": {"phi": (".", "t", "sex", "T", "sex+T", "sex+t"), "p": (".", "t", "sex", "sex+t")},
    "link_barker": {"phi": (".", "t"), "p": (".", "t"), "f": (".", "t")},
}


@dataclass(frozen=True, eq=False)
class Model:
    structure: Mapping[str, str]
    """By parameter: `.` constant, `t` free by occasion, `T` a trend, `sex` by group."""
    design: Floats
    """(strata, links, coefficients)"""

    @property
    def name(self) -> str:
        return " ".join(f"{parameter}({terms})" for parameter, terms in self.structure.items())

    @property
    def columns(self) -> int:
        return int(self.design.shape[-1])

    def closest_to(self, links: Floats) -> Floats:
        """The coefficients that best give `links`, of shape (..., strata, links)."""
        return np.asarray(links.reshape(*links.shape[:-2], -1) @ self._inverse.T)

    def contains(self, other: "Model") -> bool:
        def terms(structure: str) -> set[str]:
            return {".", *structure.replace("t", "t+T").split("+")}

        return all(
            terms(other.structure[name]) <= terms(own) for name, own in self.structure.items()
        )

    @cached_property
    def _inverse(self) -> Floats:
        return np.asarray(np.linalg.pinv(self.design.reshape(-1, self.columns)), float)


@dataclass(frozen=True)
class Family:
    """A likelihood with its data and its models, the most general of which comes last."""

    counts: Tally
    intervals: Floats
    places: Mapping[str, slice]
    """Where each parameter lies among a stratum's links."""
    models: tuple[Model, ...]
    sample_size: int
    surface: Callable[[Floats, Tally, Floats], Surface]
    cell_slopes: Callable[[Floats, Tally, Floats], Floats]

    @cached_property
    def usual_interval(self) -> float:
        """What starting values and boundaries refer to, so that the unit of time is immaterial."""
        return float(np.median(self.intervals))

    def links_for(self, survival: Floats, capture: Floats, recruitment: Floats) -> Floats:
        """Links from rates over the usual interval, each given for every occasion."""
        log_phi = np.log(survival[..., 1:]) / self.usual_interval
        log_ratio = np.log1p(recruitment / survival)[..., 1:] / self.usual_interval
        links = {
            "phi": log_phi - np.log(-np.expm1(log_phi)),
            "p": np.log(capture / (1 - capture)),
            "f": log_phi + np.log(np.expm1(log_ratio)),
        }
        row = [links[name][..., place.start - place.stop :] for name, place in self.places.items()]
        return np.repeat(np.concatenate(row, axis=-1)[..., None, :], len(self.counts.new), axis=-2)


def cjs_family(counts: Tally, intervals: Floats, membership: Floats) -> Family:
    """`membership[s, g]` is the share of stratum s taken to belong to group g."""
    steps = len(intervals)
    places = {"phi": slice(0, steps), "p": slice(steps, 2 * steps)}
    models = _models("cjs", places, intervals, membership)
    releases = int(counts.released[:, :-1].sum())
    return Family(counts, intervals, places, models, releases, cjs.surface, cjs.cell_slopes)


def link_barker_family(counts: Tally, intervals: Floats) -> Family:
    steps = len(intervals)
    places = {
        "phi": slice(0, steps),
        "p": slice(steps, 2 * steps + 1),
        "f": slice(2 * steps + 1, 3 * steps + 1),
    }
    models = _models("link_barker", places, intervals, np.ones((1, 1)))
    captures = int((counts.new + counts.recaptured).sum())
    likelihood = link_barker.surface, link_barker.cell_slopes
    return Family(counts.pooled(), intervals, places, models, captures, *likelihood)


def _models(
    family: str, places: Mapping[str, slice], intervals: Floats, membership: Floats
) -> tuple[Model, ...]:
    strata, groups = membership.shape
    links = max(place.stop for place in places.values())
    elapsed = intervals.cumsum() - intervals
    # Centring and scaling change no estimate, and keep the Hessian well conditioned.
    trend = (elapsed - elapsed.mean()) / elapsed.std()
    contrasts = (membership - membership.mean(axis=0))[:, None, 1:]

    def columns(place: slice, structure: str) -> Floats:
        length, terms = place.stop - place.start, structure.split("+")
        parts = [np.eye(length) if "t" in terms else np.ones((length, 1))]
        parts += [trend[:, None]] * ("T" in terms) + [contrasts] * ("sex" in terms)
        parts = [np.broadcast_to(part, (strata, length, part.shape[-1])) for part in parts]
        block = np.zeros((strata, links, sum(part.shape[-1] for part in parts)))
        block[:, place] = np.concatenate(parts, axis=-1)
        return block

    choices = [
        [
            (terms, columns(places[name], terms))
            for terms in listed
            if groups > 1 or "sex" not in terms
        ]
        for name, listed in _STRUCTURES[family].items()
    ]
    models = []
    for choice in itertools.product(*choices):
        structures, blocks = zip(*choice, strict=True)
        structure = dict(zip(places, structures, strict=True))
        models.append(Model(structure, np.concatenate(blocks, axis=-1)))
    return tuple(sorted(models, key=lambda model: model.columns))
