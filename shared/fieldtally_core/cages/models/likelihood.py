"""The cages' likelihood, on temperatures compressed to one figure a day for each base.

The figure is the day's mean of the degree-days so far, so the integral is exact wherever the hazard
is linear in them. Cages placed together share their figures.
"""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from ...arrays import Floats, Integers
from ..records.counts import Cage
from ..records.temperatures import Steps, Temperatures, at_bases, day_number
from .hazards import Model

_MAX_PIECES = 20_000
"""A study with more days than this, over all its series, is cut into pieces of several days."""


class Likelihood:
    def __init__(self, cages: Sequence[Cage], sites: Mapping[str, Temperatures]) -> None:
        """Every cage must have temperatures, and at least a day in the field."""
        self.adults = np.array([cage.fates.adults for cage in cages], dtype=float)
        self.nymphs = np.array([cage.fates.alive for cage in cages], dtype=float)
        self.days = np.array([cage.days for cage in cages], dtype=np.int64)
        self.sites = sorted({cage.site for cage in cages})
        self.site_of = np.array([self.sites.index(cage.site) for cage in cages])
        cohorts: dict[tuple[str, int], list[int]] = defaultdict(list)
        for index, cage in enumerate(cages):
            cohorts[cage.site, day_number(cage.placed_on or "")].append(index)
        total = sum(self.days[members].max() for members in cohorts.values())
        longest = math.ceil(total / _MAX_PIECES)

        tables, lengths = [], []
        firsts: list[int] = []
        self.mean_celsius = np.zeros(len(cages))
        # A leg runs from one check of a cohort to the next; a cage has been through a run of them.
        self._legs = np.zeros((2, len(cages)), dtype=np.intp)
        pieces = 0
        for (site, placed), members in cohorts.items():
            days = self.days[members]
            checks = np.unique(days)
            cuts = _cuts(checks, longest)
            steps = sites[site].between(placed, placed + int(checks[-1]))
            tables.append(_mean_so_far(steps, cuts).astype(np.float32))
            lengths.append(np.diff(cuts))
            warmth = np.bincount(steps.starts.astype(np.intp), steps.lengths * steps.celsius)
            self.mean_celsius[members] = np.cumsum(warmth)[days - 1] / days
            self._legs[0, members] = len(firsts)
            self._legs[1, members] = len(firsts) + np.searchsorted(checks, days) + 1
            firsts += list(pieces + np.searchsorted(cuts, [0, *checks[:-1]]))
            pieces += len(cuts) - 1
        self._table = np.concatenate(tables, axis=1)
        self._cohort_sites = np.array([self.sites.index(site) for site, _ in cohorts])
        self._cohort_pieces = np.array([len(each) for each in lengths])
        self._lengths = np.concatenate(lengths).astype(np.float32)
        self._firsts = np.array(firsts)

    def warmth(self) -> Floats:
        """For each of `BASES`, the typical degree-days that a caged nymph has had."""
        return np.asarray(self._table.mean(axis=1), dtype=float)

    def cumulative_hazard(
        self, model: Model, parameters: Floats, paces: Floats | None = None
    ) -> Floats:
        """For each row of parameters, of each cage. `paces` multiply each site's degree-days."""
        degree_days = at_bases(self._table, parameters[:, 0])
        if paces is not None:
            by_cohort = paces[:, self._cohort_sites].astype(np.float32)
            degree_days *= np.repeat(by_cohort, self._cohort_pieces, axis=1)
        hazard = model.hazard(degree_days, parameters)
        hazard *= self._lengths
        # The cap is far beyond certain moult, and keeps one cohort from swamping the running sum.
        legs = np.minimum(np.add.reduceat(hazard, self._firsts, axis=1), 1e4)
        running = np.zeros((len(legs), legs.shape[1] + 1))
        np.cumsum(legs, axis=1, dtype=float, out=running[:, 1:])
        return running[:, self._legs[1]] - running[:, self._legs[0]]

    def log(self, model: Model, parameters: Floats) -> Floats:
        """For each row of parameters, without the binomial coefficients."""
        hazard = np.maximum(self.cumulative_hazard(model, parameters), 1e-300)
        return np.asarray(np.log(-np.expm1(-hazard)) @ self.adults - hazard @ self.nymphs)


def _cuts(checks: Integers, longest: int) -> Integers:
    legs = pairwise([0, *checks])
    return np.concatenate([*(np.arange(start, end, longest) for start, end in legs), checks[-1:]])


def _mean_so_far(steps: Steps, cuts: Integers) -> Floats:
    """For each base, the mean over each piece of the degree-days since the first one began."""
    piece = np.searchsorted(cuts, steps.starts, side="right") - 1
    count = len(cuts) - 1
    gone = (steps.starts + steps.lengths / 2 - cuts[piece]) / np.diff(cuts)[piece]
    by_the_end = np.cumsum(steps.degree_days(piece, count), axis=1)
    return np.maximum(by_the_end - steps.degree_days(piece, count, gone), 0)
