"""Every point at which a plan can stop, with the number of paths that reach it.

All the plan's properties are exact sums over these points. There are `max_herds` + 1 of them,
whatever the batch.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Integers
from ..settings import Plan
from .population import Endless, Population, log_choose, log_choose_one


class Points(NamedTuple):
    """Places at which a survey can end: `x` infested in `n` draws, by so many paths."""

    n: Integers
    x: Integers
    log_paths: Floats

    def chances(self, herds: Population) -> Floats:
        chances = herds.chances(*self)
        return np.asarray(chances / chances.sum())


class StoppingPoints:
    """Ranked by evidence of infestation, strongest first: by rising `n`, then by falling `x`."""

    def __init__(self, plan: Plan) -> None:
        self._stop_at = plan.stop_at
        # No look before this one can stop the survey.
        first = plan.next_look(plan.stop_at)
        last_whole = first + (plan.max_herds - first) // plan.batch * plan.batch
        parts = [
            self._by_any_path(first, np.arange(first, plan.stop_at - 1, -1)),
            self._after(np.arange(first, last_whole, plan.batch), plan.batch),
            self._after(np.array([last_whole]), plan.max_herds - last_whole),
            self._by_any_path(plan.max_herds, np.arange(plan.stop_at - 1, -1, -1)),
        ]
        n, x, log_paths, self.estimate = np.concatenate(parts, axis=1)
        """`estimate` is unbiased for the apparent prevalence."""
        self.n, self.x = n.astype(int), x.astype(int)
        self.points = Points(self.n, self.x, log_paths)

    def at(self, rank: int) -> tuple[int, int]:
        return int(self.n[rank]), int(self.x[rank])

    def rank(self, n: int, x: int) -> int:
        first = int(self.n.searchsorted(n))
        return first + int(self.x[first]) - x

    def log_paths_to(self, n: int, counts: int) -> list[float]:
        """That get as far as the look at `n` with 0 infested, 1, and so on up to `counts` - 1."""
        going_on = [log_choose_one(n, x) for x in range(min(counts, self._stop_at))]
        if counts <= self._stop_at:
            return going_on
        after = self.rank(n, self._stop_at - 1)
        stopped = self.points.log_paths[after - (counts - self._stop_at) : after]
        return [*going_on, *reversed(stopped.tolist())]

    def chances(self, apparent: float) -> Floats:
        """The probability of stopping at each point, with replacement."""
        return Endless(apparent).chances(*self.points)

    def sd(self, apparent: float) -> float:
        """Of the estimate."""
        return math.sqrt((self.chances(apparent) * (self.estimate - apparent) ** 2).sum())

    def _by_any_path(self, n: int, x: Integers) -> Floats:
        return np.array([np.full(len(x), n), x, log_choose(n, x), x / n])

    def _after(self, looks: Integers, step: int) -> Floats:
        """The points `step` draws after each of these looks, for paths that it let go on."""
        if not len(looks):
            return np.empty((4, 0))
        before = looks[:, None]
        x = np.arange(self._stop_at - 1 + step, self._stop_at - 1, -1)
        log_paths = self._log_late_paths(before, step, self._stop_at, x)
        estimate = np.zeros_like(log_paths)
        if self._stop_at > 1:
            # The share of the paths that begin with an infested draw (Girshick, Mosteller and
            # Savage's estimator). With a step of 1 it is Kremers' (x - 1) / (n - 1).
            log_infested_first = self._log_late_paths(before - 1, step, self._stop_at - 1, x - 1)
            estimate = np.exp(log_infested_first - log_paths)
        return np.array(np.broadcast_arrays(before + step, x, log_paths, estimate)).reshape(4, -1)

    def _log_late_paths(self, before: Integers, step: int, limit: int, x: Integers) -> Floats:
        """Paths to (`before` + `step`, x) that had fewer than `limit` infested at `before`.

        Their share of all paths to that point is a hypergeometric tail. As x falls by one, it gains
        the paths with `limit` - 1 infested at `before`, times the chance that one more infested
        draw would have fallen in that part. So one running sum serves a whole batch.
        """
        n = before + step
        log_all = log_choose(n, x)
        log_at_limit = log_choose(before, limit - 1) + log_choose(step, x - limit + 1)
        log_gain = log_at_limit - log_all + np.log((before - limit + 1) / (n - x))
        return np.asarray(log_all + np.logaddexp.accumulate(log_gain, axis=1))


@lru_cache(maxsize=16)
def stopping_points(plan: Plan) -> StoppingPoints:
    return StoppingPoints(plan)
