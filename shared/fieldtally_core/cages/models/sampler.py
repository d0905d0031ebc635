"""Robust adaptive Metropolis (Vihola, 2012), with all the chains moved at once."""

from collections.abc import Callable

import numpy as np

from ...arrays import Floats

_ACCEPTANCE = 0.234
_WARM_UP = (150, 150, 200, 300)
_LOST_BELOW = 15.0
"""A chain whose log density stays this far under the best one's is where no mass is."""


class Chains:
    def __init__(
        self, log_density: Callable[[Floats], Floats], starts: Floats, chance: np.random.Generator
    ) -> None:
        """`log_density` takes one point a row, as `starts` has them."""
        self._log_density, self._chance = log_density, chance
        self._points, self._heights = starts.copy(), log_density(starts)
        count, size = starts.shape
        self._factors: Floats = np.tile(0.2 * np.eye(size), (count, 1, 1))

    def warm_up(self) -> None:
        """Adapt in stages. Between them, the chains pool what they have learnt of the shape."""
        count, size = self._points.shape
        for stage, length in enumerate(_WARM_UP):
            points, heights = self.run(length, adapted=0 if stage < 2 else 10 * length)
            if stage == len(_WARM_UP) - 1:
                return
            levels = heights[length // 2 :].mean(axis=0)
            sound = np.flatnonzero(levels >= levels.max() - _LOST_BELOW)
            lost = np.setdiff1d(np.arange(count), sound)
            guides = self._chance.choice(sound, len(lost))
            self._points[lost], self._heights[lost] = self._points[guides], self._heights[guides]
            spread = np.cov(points[length // 2 :, sound].reshape(-1, size).T)
            self._factors[:] = np.linalg.cholesky(2.38**2 / size * spread + 1e-10 * np.eye(size))

    def run(self, length: int, adapted: int | None = None) -> tuple[Floats, Floats]:
        """The points and their log densities, by step and chain.

        `adapted` is how many steps the proposal is worth already; with None it stays as it is.
        """
        count, size = self._points.shape
        noise = self._chance.standard_normal((length, count, size))
        hurdles = -self._chance.standard_exponential((length, count))
        points, heights = np.empty((length, count, size)), np.empty((length, count))
        for step in range(length):
            jumps = (self._factors @ noise[step, :, :, None])[:, :, 0]
            proposed = self._points + jumps
            reached = self._log_density(proposed)
            gain = reached - self._heights
            taken = gain > hurdles[step]
            self._points[taken], self._heights[taken] = proposed[taken], reached[taken]
            points[step], heights[step] = self._points, self._heights
            if adapted is not None:
                self._adapt(noise[step], jumps, np.exp(np.minimum(gain, 0)), adapted + step + 1)
        return points, heights

    def _adapt(self, noise: Floats, jumps: Floats, acceptance: Floats, step: int) -> None:
        """S S' becomes S (I + rate × (acceptance − target) × u u' / |u|²) S'."""
        rate = min(1.0, noise.shape[1] * step ** (-2 / 3))
        # Any square root serves a normal proposal, and this one needs no factorising.
        stretch = (np.sqrt(1 + rate * (acceptance - _ACCEPTANCE)) - 1) / (noise**2).sum(axis=1)
        self._factors += stretch[:, None, None] * jumps[:, :, None] * noise[:, None, :]
