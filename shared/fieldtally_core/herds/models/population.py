"""The chance of a run of results, when draws are made with replacement and without."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ...arrays import Floats, Integers
from ..settings import Plan

_CELLS_AT_ONCE = 1_000_000
_NUMBERS_AT_ONCE = 100
_NEGLIGIBLE = 1e-25


def log_choose(n: Integers | int, x: Integers | int) -> Floats:
    """Minus infinity where x is not from 0 to n."""
    table = _log_factorials(int(np.max(n, initial=0)).bit_length())
    rest = np.subtract(n, x)
    logs = table.take(n, mode="clip") - table.take(x, mode="clip") - table.take(rest, mode="clip")
    return np.where(np.minimum(x, rest) < 0, -np.inf, logs)


def log_choose_one(n: int, x: int) -> float:
    """For x from 0 to n, without numpy's cost for each call."""
    return math.lgamma(n + 1) - math.lgamma(x + 1) - math.lgamma(n - x + 1)


@dataclass(frozen=True)
class Endless:
    """Drawn with replacement: each count is positive with the same chance."""

    apparent: float

    def chances(self, n: Integers, x: Integers, log_paths: Floats) -> Floats:
        """Of taking one of so many given paths to `x` positive counts in `n` draws."""
        if not 0 < self.apparent < 1:
            return np.exp(np.where(x == (0 if self.apparent <= 0 else n), log_paths, -np.inf))
        log_path = x * math.log(self.apparent) + (n - x) * math.log1p(-self.apparent)
        return np.asarray(np.exp(log_paths + log_path))


@dataclass(frozen=True)
class Finite:
    """Drawn without replacement, each count erring by itself (Cameron and Baldock, 1998).

    It is as if every herd had its result before the draw: the number of positives in the zone is a
    sum of two binomials, and given that number the draws are hypergeometric.
    """

    size: int
    infested: int
    sensitivity: float
    specificity: float

    @property
    def apparent(self) -> float:
        clean = self.size - self.infested
        return (self.infested * self.sensitivity + clean * (1 - self.specificity)) / self.size

    def chances(self, n: Integers, x: Integers, log_paths: Floats) -> Floats:
        """As `Endless.chances`."""
        chances = np.zeros(len(x))
        # Counts vary no more than binomial ones, so those far from the mean can be passed over.
        near = np.flatnonzero(np.abs(x - n * self.apparent) <= _reach(n, self.apparent))
        if not len(near):
            return chances
        n, x, log_paths = n[near], x[near], log_paths[near]
        positives, weights = self.positives(int(n.max()))
        step = max(1, min(_CELLS_AT_ONCE // len(near), _NUMBERS_AT_ONCE))
        most = x + self.size - n
        for start in range(0, len(positives), step):
            some = positives[start : start + step, None]
            # Near a census, few of the points can be reached from these numbers of positives.
            at = np.flatnonzero((x <= some[-1]) & (most >= some[0]))
            log_path = log_choose(self.size - n[at], some - x[at]) - log_choose(self.size, some)
            chances[near[at]] += weights[start : start + step] @ np.exp(log_paths[at] + log_path)
        return chances

    def positives(self, draws: int) -> tuple[Integers, Floats]:
        """How many of the zone's herds would count positive, and the chance of each number.

        Where neither those chances nor that of `draws` results change much from one number to the
        next, a few evenly spaced numbers give the same sums, to about 13 digits.
        """
        true_from, true = _binomial(self.infested, self.sensitivity)
        false_from, false = _binomial(self.size - self.infested, 1 - self.specificity)
        weights = np.convolve(true, false)
        numbers = true_from + false_from + np.arange(len(weights))
        mean = self.size * self.apparent
        variances = (
            float(weights @ (numbers - mean) ** 2),
            mean * (1 - self.apparent) * (self.size - draws) / max(draws, 1),
        )
        step = max(1, int(math.sqrt(min(variances) / 8)))
        numbers, weights = numbers[::step], weights[::step] * step
        return numbers[weights > _NEGLIGIBLE], weights[weights > _NEGLIGIBLE]


Population = Endless | Finite


def population(plan: Plan, prevalence: float) -> Population:
    """A finite zone has the nearest whole number of infested herds."""
    if not plan.zone_herds:
        return Endless(plan.apparent(prevalence))
    infested = round(prevalence * plan.zone_herds)
    return Finite(plan.zone_herds, infested, plan.sensitivity, plan.specificity)


def around_threshold(plan: Plan) -> tuple[float, float]:
    """The greatest possible prevalence not above the threshold, and the least not below it."""
    size, threshold = plan.zone_herds, plan.threshold
    if not size:
        return threshold, threshold
    near = round(threshold * size)
    return (near - (near / size > threshold)) / size, (near + (near / size < threshold)) / size


def _reach(n: Integers | int, chance: float) -> Floats:
    """How far from its mean a binomial count has any chance to speak of."""
    return np.asarray(12 * np.sqrt(n * chance * max(0.0, 1 - chance)) + 25)


def _binomial(n: int, chance: float) -> tuple[int, Floats]:
    """The least likely count, and the chances from there on."""
    reach = float(_reach(n, chance)) if 0 < chance < 1 else 0
    x = np.arange(max(0, int(n * chance - reach)), min(n, int(n * chance + reach)) + 1)
    return int(x[0]), Endless(chance).chances(np.full_like(x, n), x, log_choose(n, x))


@lru_cache
def _log_factorials(bits: int) -> Floats:
    """Up to a power of two, so that plans of similar size share one table."""
    return np.array([math.lgamma(number + 1) for number in range(2**bits)])
