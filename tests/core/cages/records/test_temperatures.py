from itertools import permutations

import numpy as np
import pytest

from fieldtally_core.cages.models.simulation import SimulatedSite
from fieldtally_core.cages.records.temperatures import BASES, day_number
from tests.core.cages.studies import START, steady, temperatures

FIRST = day_number(str(START))
SITE = SimulatedSite.of(12, START, 12, np.random.default_rng(3))


def part(site, kept):
    return SimulatedSite(site.times[kept], site.celsius[kept])


def without(site, first, count):
    return part(site, np.r_[:first, first + count : len(site.times)])


def degree_days(readings, base, days=10):
    steps = readings.between(FIRST, FIRST + days)
    table = steps.degree_days(np.zeros(len(steps.starts), int), 1)
    return table[list(BASES).index(base), 0]


@pytest.mark.parametrize("base", [0, 6.25, 10, 20, 50])
def test_degree_days_are_the_sum_over_the_readings_from_noon_to_noon(base):
    expected = sum(max(0, celsius - base) for celsius in SITE.celsius[48 : 48 + 960]) / 96
    assert degree_days(temperatures(SITE), base) == pytest.approx(expected, abs=1e-9)


def test_gap_of_six_hours_is_interpolated():
    ramp = SimulatedSite(SITE.times, np.linspace(0, 40, len(SITE.times)))
    gapped = temperatures(without(ramp, 500, 23))
    assert gapped.first_gap(FIRST, FIRST + 10) is None
    assert degree_days(gapped, 10) == pytest.approx(
        np.maximum(ramp.celsius[48:1008] - 10, 0).sum() / 96
    )


def test_longer_gap_bars_only_the_periods_that_hold_it():
    gapped = temperatures(without(SITE, 500, 24))
    assert gapped.first_gap(FIRST, FIRST + 10) == tuple(SITE.times[[499, 524]].astype(int))
    assert gapped.first_gap(FIRST, FIRST + 4) is None
    assert gapped.first_gap(FIRST + 5, FIRST + 10) is None
    assert list(gapped.whole_days() - FIRST) == [0, 1, 2, 3, 5, 6, 7, 8, 9, 10]


def test_logger_read_on_the_morning_of_the_check_still_covers_the_cage():
    until_nine = temperatures(part(steady(15), slice(10 * 24 + 10)))
    assert until_nine.first_gap(FIRST, FIRST + 10) is None
    assert degree_days(until_nine, 5) == pytest.approx(100)
    assert until_nine.first_gap(FIRST, FIRST + 11)
    assert until_nine.first_gap(FIRST - 1, FIRST + 10)


def test_overlapping_files_count_once_in_any_order():
    files = [part(SITE, slice(*ends)) for ends in ((0, 700), (300, 900), (300, 900), (650, None))]
    for order in permutations(files):
        merged = temperatures(*order)
        assert np.array_equal(merged.celsius, SITE.celsius)
        assert merged.disagreements == 0


def test_two_loggers_out_of_step_do_not_double_the_degree_days():
    one = steady(15, minutes=15)
    other = SimulatedSite(one.times + np.timedelta64(7, "m"), one.celsius)
    assert degree_days(temperatures(one, other, steady(15, minutes=60)), 5) == pytest.approx(100)


def test_files_that_disagree_meet_halfway_however_often_each_is_sent():
    cold, warm = steady(10, days=12), steady(14, days=12)
    for merged in (temperatures(cold, warm), temperatures(warm, warm, cold, warm)):
        assert (degree_days(merged, 0), merged.disagreements) == (pytest.approx(120), 12 * 24)
