"""The sufficient statistics of a session. Otis et al. (1978) write them n, u, m, M and f."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ....arrays import Floats, Indices, Mask


@dataclass(frozen=True, eq=False)
class Counts:
    caught: Mask
    """Animals by occasions."""
    lost: Mask

    @property
    def animals(self) -> int:
        return len(self.caught)

    @property
    def occasions(self) -> int:
        return int(self.caught.shape[1])

    @cached_property
    def first(self) -> Indices:
        return np.asarray(self.caught.argmax(axis=1))

    @cached_property
    def last(self) -> Indices:
        return np.asarray(self.occasions - 1 - self.caught[:, ::-1].argmax(axis=1))

    @cached_property
    def times(self) -> Indices:
        """How often each animal was caught."""
        return np.asarray(self.caught.sum(axis=1))

    @cached_property
    def catches(self) -> Floats:
        return np.asarray(self.caught.sum(axis=0), dtype=float)

    @cached_property
    def new(self) -> Floats:
        return self.tally(self.first)

    @property
    def recaptures(self) -> Floats:
        return self.catches - self.new

    @cached_property
    def marked(self) -> Floats:
        """Before each occasion, lost or not."""
        return before(self.new)

    @cached_property
    def removed(self) -> Floats:
        """Lost before each occasion."""
        return before(self.tally(self.last[self.lost]))

    @cached_property
    def frequencies(self) -> Floats:
        """Animals caught once, twice…"""
        return self.tally(self.times - 1)

    def tally(self, occasions: Indices) -> Floats:
        return np.bincount(occasions, minlength=self.occasions).astype(float)

    def survivors(self) -> "Counts":
        """Without the animals that missed an occasion by being lost."""
        stayed = ~self.lost | self.caught[:, -1]
        return self if stayed.all() else Counts(self.caught[stayed], self.lost[stayed])


def before(tally: Floats) -> Floats:
    """For each occasion, the total of the earlier ones."""
    return np.asarray(tally.cumsum() - tally)
