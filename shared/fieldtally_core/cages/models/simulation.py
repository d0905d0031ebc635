"""Simulated sites and cages, for the demo, the tests and the benchmark.

The hazard is summed here over every reading, apart from the code that fits it.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Self

import numpy as np

from ...arrays import Floats, Times
from ...records.problems import Json

TRUTH = {"base": 6.0, "threshold": 440.0, "shape": 0.99, "scale": 0.05}
"""Of the hinge model."""


@dataclass(frozen=True)
class SimulatedSite:
    times: Times
    celsius: Floats

    @classmethod
    def of(
        cls, mean_c: float, first: date, days: int, chance: np.random.Generator, minutes: int = 15
    ) -> Self:
        """A cool season that warms, with spells of weather, warm afternoons and cold nights."""
        elapsed = np.arange(0, days * 1440, minutes)
        day = elapsed / 1440
        season = -2.5 * np.cos(2 * np.pi * (day - 45) / 365) + 1
        spells = np.interp(day, np.arange(0, days + 3, 3), chance.normal(0, 1.2, (days + 5) // 3))
        daily = -5.5 * np.cos(2 * np.pi * (day - 0.1))
        celsius = mean_c + season + spells + daily + chance.normal(0, 0.3, len(day))
        times = np.datetime64(first, "s") + elapsed * np.timedelta64(60, "s")
        return cls(times, celsius.round(1))

    def export(self, readings: slice = slice(None)) -> bytes:
        """As a plain table of time and temperature."""
        times = np.datetime_as_string(self.times[readings], "m").tolist()
        rows = zip(times, self.celsius[readings].tolist(), strict=True)
        lines = "".join(f"{time[:10]} {time[11:]},{celsius}\n" for time, celsius in rows)
        return f"time,temperature_c\n{lines}".encode()

    def moulted(self, placed: date, checked: date, truth: Mapping[str, float] = TRUTH) -> float:
        """The chance that a nymph has, from noon to noon."""
        step = (self.times[1] - self.times[0]) / np.timedelta64(1, "D")
        start, end = (np.datetime64(f"{day}T12:00") for day in (placed, checked))
        met = self.celsius[(self.times >= start) & (self.times < end)]
        ratio = np.cumsum(np.maximum(met - truth["base"], 0)) * step / truth["threshold"]
        hazard = truth["scale"] * (ratio - truth["shape"] * np.minimum(ratio, 1))
        return float(-np.expm1(-hazard.sum() * step))

    def check(
        self,
        placed: date,
        checked: date,
        chance: np.random.Generator,
        correlation: float = 0,
        truth: Mapping[str, float] = TRUTH,
    ) -> Json:
        """The counts of a cage of 30, of which a few die or get away.

        `correlation` is that between two nymphs of one cage.
        """
        dead, _, kept = chance.multinomial(30, [0.07, 0.08, 0.85]).tolist()
        share = self.moulted(placed, checked, truth)
        if correlation and 0 < share < 1:
            size = 1 / correlation - 1
            share = chance.beta(share * size, (1 - share) * size)
        adults = int(chance.binomial(kept, share))
        # Nymphs lie still for some weeks before they moult.
        still = int(chance.binomial(kept - adults, min((checked - placed).days / 70, 0.95)))
        return {
            "placed": 30,
            "nymphs_mobile": kept - adults - still,
            "nymphs_immobile": still,
            "nymphs_dead": dead,
            "adults_alive": adults,
            "adults_dead": 0,
        }
