"""A site's weather on any day: as measured, as in its earlier years, or else as assumed."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from ...arrays import Floats, Integers, Mask
from ...records.problems import Json
from ..records.temperatures import BASE_STEP, BASES, Temperatures, at_bases, day_text

YEARS_AGO = np.rint(365.25 * np.arange(1, 31)).astype(np.int64)
_SEASON_DAYS = 60
_RECENT_DAYS = 42
_LONG_GAP_DAYS = 7
_USUAL_SEASON_SD_C, _USUAL_WORTH_YEARS = 0.8, 3
"""How much a season's mean differs between years, until the site's own years outweigh it."""


class Courses(NamedTuple):
    """Ways that the weather may go, over some days."""

    degree_days: Floats
    """By course and day."""
    celsius: Floats
    """Each day's mean, over the courses."""
    supported: Mask
    """The days that were measured, or that the courses take from earlier years."""
    description: Json
    """Of what is taken for the days to come."""


@dataclass(frozen=True)
class Weather:
    """A site's degree-days on each day that is known."""

    days: Integers
    """Empty where only the site's usual temperature is known."""
    degree_days: Floats
    """By base and day."""
    celsius: Floats
    span: int
    """How many known days stand in for one that is not."""

    @classmethod
    def at(cls, readings: Temperatures | None, usual_c: float | None, span: int) -> Self | None:
        days = readings.whole_days() if readings else np.zeros(0, np.int64)
        if readings is None or not len(days):
            if usual_c is None:
                return None
            return cls(days, np.maximum(usual_c - BASES, 0)[:, None], np.array([usual_c]), 1)
        tables, means = [], []
        for run in np.split(days, np.flatnonzero(np.diff(days) > 1) + 1):
            steps = readings.between(run[0], run[-1] + 1)
            day = steps.starts.astype(np.int64)
            tables.append(steps.degree_days(day, len(run)))
            means.append(np.bincount(day, steps.lengths * steps.celsius))
        return cls(days, np.hstack(tables), np.concatenate(means), min(span, len(days)))

    def daily(self, days: Integers, bases: Floats) -> Floats:
        """The degree-days of each of `days`, for each of `bases`, with no use of earlier years."""
        return np.asarray(at_bases(self._or_nearest(self.degree_days, days), bases))

    def courses(self, days: Integers, bases: Floats, chance: np.random.Generator) -> Courses:
        """One for each of `bases`. `days` follow one another."""
        daily, celsius = self.daily(days, bases), self._or_nearest(self.celsius[None], days)[0]
        measured = self._places(days) >= 0
        edge = int(days[_first_long_gap(measured)])
        years = YEARS_AGO[(self._earlier(edge + np.arange(2 * _SEASON_DAYS)) >= 0).any(axis=1)]
        earlier = self._earlier(days, years)
        taken = ~measured & (earlier >= 0).any(axis=0)
        if not taken.any():
            return Courses(daily, celsius, measured, self._assumed_from(edge))

        counts = (earlier[:, taken] >= 0).sum(axis=0)
        places = _with_gaps_filled(earlier[:, taken])[chance.integers(len(years), size=len(bases))]
        # This year's departure so far may last, as a logger's from a station's does, or fade.
        lasting = self._departure(edge, years) * chance.random((len(bases), 1))
        # A year drawn from k has (k - 1) / k of a season's variance; a new one has (k + 1) / k.
        unseen = chance.normal(0, self._season_sd(edge, years), lasting.shape) * np.sqrt(2 / counts)
        shifts = lasting + unseen
        daily[:, taken] = self._at(bases[:, None] - shifts, places)
        celsius[taken] = (self.celsius[places] + lasting).mean(axis=0)
        season = places[:, : 2 * _SEASON_DAYS]
        description = self._described(season.min(), season.max(), self.celsius[season].mean())
        return Courses(daily, celsius, measured | taken, {**description, "years": len(years)})

    def _places(self, days: Integers) -> Integers:
        """Of each among the known days, or -1."""
        return np.where(np.isin(days, self.days), np.searchsorted(self.days, days), -1)

    def _earlier(self, days: Integers, years: Integers = YEARS_AGO) -> Integers:
        """The places of the same dates, by year and day."""
        return self._places(days - years[:, None])

    def _at(self, bases: Floats, places: Integers) -> Floats:
        """A warmer day is the same day at a lower base. Below 0 °C, the table is extrapolated."""
        position = bases / BASE_STEP
        below = position.astype(np.intp).clip(0, len(BASES) - 2)
        lower, upper = self.degree_days[below, places], self.degree_days[below + 1, places]
        return np.asarray(np.maximum(lower + (upper - lower) * (position - below), 0))

    def _departure(self, edge: int, years: Integers) -> float:
        """Of the last weeks from the same dates in earlier years, in °C."""
        recent = np.arange(edge - _RECENT_DAYS, edge)
        now, then = self._places(recent), self._earlier(recent, years)
        both = (now >= 0) & (then >= 0)
        if both.any(axis=0).sum() < _LONG_GAP_DAYS:
            return 0.0
        return float((self.celsius[now] - self.celsius[then])[both].mean())

    def _season_sd(self, edge: int, years: Integers) -> float:
        earlier = self._earlier(edge + np.arange(_SEASON_DAYS), years)
        means = [
            self.celsius[year[year >= 0]].mean() for year in earlier if (year >= 0).mean() > 0.9
        ]
        squares = float(np.var(means)) * len(means) if means else 0.0
        usual = _USUAL_WORTH_YEARS * _USUAL_SEASON_SD_C**2
        return float(np.sqrt((usual + squares) / (_USUAL_WORTH_YEARS + max(len(means) - 1, 0))))

    def _or_nearest(self, table: Floats, days: Integers) -> Floats:
        """A column for each of `days`: its own, or else the mean of the nearest known days'."""
        starts, start_of = np.unique(self._nearest(days), return_inverse=True)
        means = np.array([table[:, start : start + self.span].mean(axis=1) for start in starts])
        places = self._places(days)
        return np.where(places >= 0, table[:, places], means[start_of].T)

    def _assumed_from(self, day: int) -> Json:
        if not len(self.days):
            return {"kind": "usual", "mean_c": float(self.celsius[0])}
        first = int(self._nearest(np.array([day]))[0])
        mean_c = self.celsius[first : first + self.span].mean()
        return self._described(first, first + self.span - 1, mean_c)

    def _described(self, first: int, last: int, mean_c: float) -> Json:
        # Tablets of release 1 have words for no other kind that comes from readings.
        return {
            "kind": "recent",
            "mean_c": round(float(mean_c), 2),
            "first": day_text(self.days[first]),
            "last": day_text(self.days[last] + 1),
        }

    def _nearest(self, days: Integers) -> Integers:
        """Where the `span` known days nearest each day begin: before it, around it or after it."""
        after = np.searchsorted(self.days, days)
        last = len(self.celsius) - self.span
        starts = np.array([after - self.span, after - self.span // 2, after]).clip(0, last)
        if not len(self.days):
            return np.asarray(starts[0])
        reach = np.maximum(days - self.days[starts], self.days[starts + self.span - 1] - days)
        return np.asarray(starts[reach.argmin(axis=0), np.arange(len(days))])


def _first_long_gap(measured: Mask) -> int:
    """Where the readings end, a lost day or two apart."""
    ahead = np.convolve(measured, np.ones(_LONG_GAP_DAYS), "valid")
    return int(np.argmin(ahead))


def _with_gaps_filled(earlier: Integers) -> Integers:
    """A year that lacks a day takes it from the next year that has it."""
    filled = earlier
    for turn in range(1, len(earlier)):
        filled = np.where(filled >= 0, filled, np.roll(earlier, -turn, axis=0))
    return filled
