"""The estimate behind the nightly advice: a closed form, as it runs in every sync and offline."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from .interval import unseen_limits


class Abundance(NamedTuple):
    estimate: float
    se: float
    lower: float
    upper: float

    @property
    def cv(self) -> float:
        return self.se / self.estimate


def quick_abundance(frequencies: Sequence[int], lost: int = 0) -> Abundance | None:
    """Chao's bias-corrected estimate, with a 95% interval. None until there is a recapture.

    `frequencies` has an entry for each night so far: the animals caught once, twice and so on.
    `lost` more were not released, and are added as they are. Estimators that take all animals as
    equally easy to catch are too sure of too low a figure when they are not, and stop too early.

    >>> quick_abundance([12, 5, 3]).estimate
    31.0
    """
    if not any(frequencies[1:]):
        return None
    caught = sum(frequencies) + lost
    # Under two animals caught once the formula leaves none unseen, and no doubt about it. The
    # error and the upper limit are then those that two would give.
    once, twice = max(frequencies[0], 2), frequencies[1]
    ratio = once / (2 * (twice + 1))
    unseen = ratio * (once - 1)
    se = math.sqrt(
        unseen + ratio**2 * (2 * once - 1) ** 2 / once + twice * (unseen / (twice + 1)) ** 2
    )
    fewest, most = unseen_limits(unseen, se)
    if frequencies[0] < 2:
        unseen = fewest = 0.0
    # If animals do not differ, the formula sees t / (t − 1) times too many unseen in t nights.
    fewest *= 1 - 1 / len(frequencies)
    return Abundance(caught + unseen, se, caught + fewest, caught + most)
