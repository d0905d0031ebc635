"""Half-normal detection, with the traps set on a night competing for each animal."""

import math
from typing import NamedTuple

import numpy as np

from ....arrays import Floats
from .survey import Mask, Survey

_FARTHEST = -60.0
"""The least log of a chance of capture, relative to g0. It keeps every hazard above zero."""
_M2_A_HECTARE = 10_000
_PAIRS_AT_ONCE = 15_000
"""Of a trap and a point. Arrays this small stay in the processor's cache."""


class Value(NamedTuple):
    """Slopes are by logit g0 and log sigma."""

    log_likelihood: float
    """Given the number caught. With a Poisson number, the full one peaks at the same place."""
    slope: Floats
    area_ha: float
    """The area whose animals would number as many as are expected to be caught."""
    log_area_slope: Floats


class Likelihood:
    def __init__(self, survey: Survey, mask: Mask) -> None:
        traps, animals = np.array(survey.traps), survey.by_animal()
        self._cell_ha = mask.spacing**2 / _M2_A_HECTARE
        size = max(_PAIRS_AT_ONCE // len(traps), 32)
        self._squares = [
            (traps[:, :1] - points[:, 0]) ** 2 + (traps[:, 1:] - points[:, 1]) ** 2
            for points in np.split(mask.points, range(size, len(mask.points), size))
        ]
        # Nights with the same traps set share their sums.
        layouts = list(dict.fromkeys(filter(None, survey.usage)))
        self._set = np.array([[k in each for k in range(len(traps))] for each in layouts], float)
        of_night = np.array(
            [[each == layout for layout in layouts] for each in survey.usage], float
        )
        self._nights = of_night.sum(axis=0)
        self._used = sorted({detection.trap for detection in survey.detections})
        column = {trap: at for at, trap in enumerate(self._used)}
        in_trap = np.zeros((len(animals), len(self._used)))
        caught, at_risk = np.zeros((2, len(animals), len(layouts)))
        for animal, detections in enumerate(animals):
            last = detections[-1]
            at_risk[animal] = of_night[: None if last.released else last.night + 1].sum(axis=0)
            for detection in detections:
                in_trap[animal, column[detection.trap]] += 1
                caught[animal] += of_night[detection.night]
        self._counts = np.hstack([in_trap, caught, at_risk - caught])
        """How often each term of `_sums` enters each animal's log likelihood."""

    def __call__(self, logit_g0: float, log_sigma: float) -> Value:
        g0, rate = 1 / (1 + np.exp(-logit_g0)), -0.5 * np.exp(-2 * log_sigma)
        parts = (self._sums(g0, np.maximum(rate * each, _FARTHEST)) for each in self._squares)
        tops, of_animals, of_area = map(np.array, zip(*parts, strict=True))
        top = tops.max(axis=0)
        homes = (np.exp(tops - top)[:, None] * of_animals).sum(axis=0)
        area, animals, factors = of_area.sum(axis=0), len(top), np.array([1 - g0, -2])
        value = float((top + np.log(homes[0])).sum() - animals * np.log(area[0]))
        log_area_slope = factors * area[1:] / area[0]
        return Value(
            value if math.isfinite(value) else -math.inf,
            factors * (homes[1:] / homes[0]).sum(axis=1) - animals * log_area_slope,
            float(area[0] * self._cell_ha),
            log_area_slope,
        )

    def _sums(self, g0: float, fall: Floats) -> tuple[Floats, Floats, Floats]:
        """Over some points: each animal's log scale, its likelihood, and the chance of any capture.

        The last two come with their slopes, but for a constant factor.
        """
        chance = g0 * np.exp(fall)
        hazard, odds = -np.log1p(-chance), chance / (1 - chance)
        total, of_used = self._set @ hazard, hazard[self._used]
        any_trap = -np.expm1(-total)
        logs = self._counts @ np.vstack([np.log(of_used), np.log(any_trap / total), -total])
        top = logs.max(axis=1)
        homes = np.exp(np.maximum(logs - top[:, None], 2 * _FARTHEST))
        ever = -np.expm1(-self._nights @ total)
        of_animals, of_area = [homes.sum(axis=1)], [ever.sum()]
        for change in (odds, odds * fall):
            of_total = self._set @ change
            of_terms = [
                change[self._used] / of_used,
                of_total * ((1 - any_trap) / any_trap - 1 / total),
                -of_total,
            ]
            of_animals.append(np.einsum("ap,ap->a", homes, self._counts @ np.vstack(of_terms)))
            of_area.append((1 - ever) @ (self._nights @ of_total))
        return top, np.array(of_animals), np.array(of_area)
