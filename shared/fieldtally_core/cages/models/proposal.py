"""Metropolis-Hastings moves shaped on a sample of the posterior, for many chains at once."""

import numpy as np

from ...arrays import Floats

_PARTS = 4
_FREEDOM = 6
_FITTED_POINTS = 2000
_FITTING_ROUNDS = 12
_PRIOR_POINTS = 30
"""Each part is drawn towards the whole sample's shape, as if by this many points."""


class Proposal:
    """A mixture of Student laws, which can follow a curved ridge. One part spans it all."""

    def __init__(self, sample: Floats, chance: np.random.Generator) -> None:
        sample = sample[:: -(-len(sample) // _FITTED_POINTS)]
        centre = sample.mean(axis=0)
        whole = np.cov(sample.T) + 1e-9 * np.eye(len(centre))
        self._set(np.ones(_PARTS), chance.choice(sample, _PARTS), np.array([whole] * _PARTS))
        for _ in range(_FITTING_ROUNDS):
            parts = self._parts(sample)
            shares = parts / parts.sum(axis=1, keepdims=True)
            counts = shares.sum(axis=0) + _PRIOR_POINTS
            centres = (shares.T @ sample + _PRIOR_POINTS * centre) / counts[:, None]
            away = sample - centres[:, None]
            sums = (away * shares.T[:, :, None]).transpose(0, 2, 1) @ away
            spreads = (sums + _PRIOR_POINTS * whole) / counts[:, None, None]
            self._set(counts, centres, spreads)
        self._set(
            np.append(counts, counts.sum() / 6),
            np.vstack([centres, centre]),
            np.array([*spreads, 2 * whole]),
        )

    def leap(self, points: Floats, chance: np.random.Generator) -> tuple[Floats, Floats]:
        """Points drawn afresh, and Hastings's term of the log ratio."""
        part = np.searchsorted(np.cumsum(self._shares[:-1]), chance.random(len(points)))
        stretch = np.sqrt(_FREEDOM / chance.chisquare(_FREEDOM, (len(points), 1)))
        fresh = self._centres[part] + self._noise(part, chance) * stretch
        heights = np.log(self._parts(np.vstack([points, fresh])).sum(axis=1))
        return fresh, heights[: len(points)] - heights[len(points) :]

    def step(self, points: Floats, chance: np.random.Generator) -> tuple[Floats, Floats]:
        """A random walk, which frees a chain from where the mixture is too thin."""
        part = chance.integers(len(self._shares), size=len(points))
        lengths = chance.uniform(0.2, 1, (len(points), 1))
        return points + self._noise(part, chance) * lengths, np.zeros(len(points))

    def _set(self, weights: Floats, centres: Floats, spreads: Floats) -> None:
        self._shares, self._centres = weights / weights.sum(), centres
        self._roots = np.linalg.cholesky(spreads)
        self._inverses = np.linalg.inv(self._roots).transpose(0, 2, 1)
        self._peaks = self._shares / np.linalg.det(self._roots)

    def _noise(self, part: np.ndarray, chance: np.random.Generator) -> Floats:
        noise = chance.standard_normal((len(part), self._centres.shape[1], 1))
        return np.asarray((self._roots[part] @ noise)[:, :, 0])

    def _parts(self, points: Floats) -> Floats:
        """Each part's density at each point, up to one constant."""
        distances = (((points - self._centres[:, None]) @ self._inverses) ** 2).sum(axis=2).T
        power = -(_FREEDOM + points.shape[1]) / 2
        return np.asarray(self._peaks * (1 + distances / _FREEDOM) ** power)
