"""The few counts by occasion on which both likelihoods depend, however many the animals."""

from typing import NamedTuple

import numpy as np

from ....arrays import Floats, Indices, Mask


class Animals(NamedTuple):
    """One row for each animal, all of them caught at least once."""

    caught: Mask
    lost: Mask
    stratum: Indices

    @property
    def first(self) -> Indices:
        return np.asarray(self.caught.argmax(axis=1))

    @property
    def last(self) -> Indices:
        return np.asarray(self.caught.shape[1] - 1 - self.caught[:, ::-1].argmax(axis=1))


class Tally(NamedTuple):
    """Each count has the shape (..., strata, occasions)."""

    new: Floats
    recaptured: Floats
    missed: Floats
    """Not caught, though caught both before and after."""
    released: Floats
    vanished: Floats
    """Released and never caught again."""

    def pooled(self) -> "Tally":
        return Tally(*(count.sum(axis=-2, keepdims=True) for count in self))


class Saturated(NamedTuple):
    """The model that gives every observed history a probability of its own."""

    neg2_log_likelihood: float
    parameters: int


def tally(animals: Animals, strata: int) -> Tally:
    occasions = animals.caught.shape[1]

    def count(rows: Indices | Mask | slice, occasion: Indices) -> Floats:
        cells = animals.stratum[rows] * occasions + occasion
        return np.bincount(cells, minlength=strata * occasions).reshape(strata, -1).astype(float)

    last = animals.last
    new = count(slice(None), animals.first)
    caught = count(*animals.caught.nonzero())
    ended = count(slice(None), last)
    lost = count(animals.lost, last[animals.lost])
    known_alive = (new - ended).cumsum(axis=1) + ended
    return Tally(new, caught - new, known_alive - caught, caught - lost, ended - lost)


def saturated(animals: Animals) -> Saturated:
    """Histories are multinomial within each stratum and occasion of first capture."""
    occasions, first = animals.caught.shape[1], animals.first
    early = first < occasions - 1
    stratum = animals.stratum[early]
    packed = np.column_stack([stratum.astype(np.uint8), np.packbits(animals.caught[early], axis=1)])
    rows = np.ascontiguousarray(packed).view(f"S{packed.shape[1]}")
    histories = np.unique(rows, return_counts=True)[1]
    cohorts = np.unique(stratum * occasions + first[early], return_counts=True)[1]
    log_likelihood = histories @ np.log(histories) - cohorts @ np.log(cohorts)
    return Saturated(float(-2 * log_likelihood), len(histories) - len(cohorts))
