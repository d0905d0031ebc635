"""Fixed-size surveys, and the cheapest plan with a given power.

With a batch of 1, a plan's verdicts are those of two fixed-size surveys. `above` is that of the
largest survey in which `stop_at` infested herds suffice to say it, and `below` that of the smallest
in which one fewer does, each size being kept between `min_herds` and `max_herds`. The cost rises
with all three settings, so each `stop_at` has one best plan, and the search is exhaustive.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...arrays import Floats, Integers
from ..settings import MAX_HERDS, Plan
from .aims import Aims
from .curves import curve
from .inference import TIE
from .population import Population, around_threshold, log_choose, population

# How many of the best plans, by a rough cost, are worked out exactly.
_SHORTLIST = 12


class FixedSizes:
    """The chance of each right verdict in surveys of 0 to `limit` draws, with exact bounds."""

    def __init__(self, plan: Plan, aims: Aims, limit: int) -> None:
        at_most, at_least = (population(plan, at) for at in around_threshold(plan))
        # Both by count of infested herds, from 1.
        self.last_above = _least_sizes(at_most, plan.alpha * (1 - TIE), limit) - 1
        self.first_below = _least_sizes(at_least, 1 - plan.alpha * (1 + TIE), limit)
        sizes = np.arange(limit + 1)
        self.enough = np.searchsorted(self.last_above, sizes) + 1
        """By size, the least count that gives `above`."""
        too_many = np.searchsorted(self.first_below, sizes, side="right")
        self.above = _at_least_by_size(population(plan, aims.high), self.enough)
        self.below = 1 - _at_least_by_size(population(plan, aims.low), too_many)

    def meeting(self, below: float, above: float) -> tuple[Integers, Integers]:
        """The sizes with at least the first power, and those with at least the second."""
        return np.flatnonzero(self.below >= below - TIE), np.flatnonzero(self.above >= above - TIE)

    def smallest(self, below: float, above: float, least: int = 1) -> int | None:
        return _next(np.intersect1d(*self.meeting(below, above)), least)


def size_limit(plan: Plan) -> int:
    return min(plan.zone_herds or MAX_HERDS, MAX_HERDS)


def fixed_sizes(plan: Plan, aims: Aims, below: float, above: float, least: int = 1) -> FixedSizes:
    """Enough sizes to hold one with both powers, unless no plan can be so large."""
    largest = size_limit(plan)
    limit = min(max(2000, least), largest)
    while True:
        sizes = FixedSizes(plan, aims, limit)
        if limit == largest or sizes.smallest(below, above, least):
            return sizes
        limit = min(4 * limit, largest)


def cheapest_plan(plan: Plan, aims: Aims) -> Plan | None:
    """`plan` with the sizes and `stop_at` that meet the aims in the fewest draws on average.

    With a batch above 1 the plan meets the aims, but a cheaper one may exist.
    """
    powers = (aims.power_below, aims.power_above)
    sizes = fixed_sizes(plan, aims, *powers, aims.least_herds)
    fixed = sizes.smallest(*powers, aims.least_herds)
    if fixed is None:
        return None
    triples = np.array(list(_best_by_count(sizes, aims, fixed)))
    costs = _expected_draws(triples, plan.apparent(aims.expected))
    # A clean zone's verdict is settled soonest by the plan whose maximum is least.
    rankings = [costs, triples[:, 1]] if plan.stop_when == "settled" else [costs]
    best = np.concatenate([np.argsort(by, kind="stable")[:_SHORTLIST] for by in rankings])
    shortlist = [*triples[list(dict.fromkeys(best))].tolist(), (fixed, fixed, 1)]
    measure = "expected_herds_settled" if plan.stop_when == "settled" else "expected_herds"
    meeting = []
    for least, most, stop_at in shortlist:
        candidate = replace(plan, min_herds=least, max_herds=most, stop_at=stop_at)
        low, high, expected = curve(candidate, [aims.low, aims.high, aims.expected])
        if low["p_below"] >= powers[0] - TIE and high["p_above"] >= powers[1] - TIE:
            meeting.append((round(expected[measure], 6), most, candidate))
    return min(meeting, key=lambda entry: entry[:2])[2] if meeting else None


def _best_by_count(sizes: FixedSizes, aims: Aims, fixed: int) -> Iterator[tuple[int, int, int]]:
    """`min_herds`, `max_herds` and `stop_at`. No larger count beats the fixed survey cut short."""
    good_below, good_above = sizes.meeting(aims.power_below, aims.power_above)
    enough = int(sizes.enough[fixed])
    yield max(aims.least_herds, enough), fixed, enough
    for stop_at in range(1, enough):
        natural = max(int(sizes.last_above[stop_at - 1]), aims.least_herds, stop_at)
        for_above = _next(good_above, natural)
        for_below = for_above and _next(good_below, for_above)
        if for_above and for_below and for_below <= sizes.first_below[stop_at - 1]:
            least = max(aims.least_herds, stop_at) if for_above == natural else for_above
            yield least, for_below, stop_at


def _expected_draws(triples: Integers, apparent: float) -> Floats:
    """With replacement and a batch of 1, from the negative binomial's partial mean."""
    least, most, stop_at = triples.T
    if apparent == 0:
        return np.asarray(most, float)
    between = _at_least(stop_at + 1, most + 1, apparent) - _at_least(
        stop_at + 1, least + 1, apparent
    )
    return np.asarray(
        least * _at_least(stop_at, least, apparent)
        + stop_at / apparent * between
        + most * (1 - _at_least(stop_at, most, apparent))
    )


def _at_least(count: Integers, size: Integers, apparent: float) -> Floats:
    """The binomial chance of `count` or more infested draws."""
    from scipy.special import betainc  # On use: it would add 30 MB to every server.

    tail = betainc(np.maximum(count, 1), np.maximum(size - count + 1, 1), apparent)
    return np.where(count <= 0, 1.0, np.where(count > size, 0.0, tail))


def _least_sizes(herds: Population, chance: float, limit: int) -> Integers:
    """For 1, 2, ... infested draws, the least size with this chance of as many, or `limit` + 1."""
    block = int(2 / max(herds.apparent, 1 / limit)) + 8
    least: list[int] = []
    size, tail = 0, 0.0
    while size < limit:
        sizes = np.arange(size + 1, min(size + block, limit) + 1)
        counts = np.full_like(sizes, len(least) + 1)
        tails = tail + herds.chances(sizes, counts, log_choose(sizes - 1, counts - 1)).cumsum()
        at = min(int(tails.searchsorted(chance)), len(sizes) - 1)
        size, tail = int(sizes[at]), tails[at]
        if tail >= chance:
            least.append(size)
            n, x = np.array([size]), np.array([len(least)])
            tail -= herds.chances(n, x, log_choose(n, x))[0]
    return np.array(least + [limit + 1] * (limit + 1 - len(least)))


def _at_least_by_size(herds: Population, counts: Integers) -> Floats:
    """The chance of `counts[n]` or more infested in n draws. Counts rise by one at most."""
    sizes, before, rises = np.arange(1, len(counts)), counts[:-1], np.diff(counts)
    # One more draw gains the paths that just reach the count; a higher count loses those at it.
    change = herds.chances(sizes, before, log_choose(sizes - 1, before - 1 + rises))
    return np.cumsum([counts[0] == 0, *np.where(rises, -change, change)])


def _next(sizes: Integers, least: int) -> int | None:
    index = np.searchsorted(sizes, least)
    return int(sizes[index]) if index < len(sizes) else None
