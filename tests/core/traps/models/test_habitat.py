import math

import numpy as np
import pytest
from scipy import stats

from fieldtally_core.traps.models.habitat.comparison import compare_plots, mann_whitney


def test_tied_ranks_give_the_z_worked_by_hand():
    # Used ranks are 3, 5.5, 5.5 and 7, so U = 21 - 10. Ties are one run of 3 and one of 2.
    test = mann_whitney([1, 2, 2, 3], [0, 1, 1])
    z = (11 - 6) / math.sqrt(4 * 3 / 12 * (8 - (24 + 6) / (7 * 6)))
    assert (test["U"], test["z"]) == pytest.approx((11, z))
    assert test["p_value"] == pytest.approx(math.erfc(z / math.sqrt(2)))


@pytest.mark.parametrize("sizes", [(1, 30), (7, 4), (60, 45)])
def test_u_and_p_are_scipy_s_with_many_ties(sizes):
    chance = np.random.default_rng(sizes)
    used, unused = (chance.poisson(3 + at, size).tolist() for at, size in enumerate(sizes))
    expected = stats.mannwhitneyu(used, unused, use_continuity=False, method="asymptotic")
    test = mann_whitney(used, unused)
    assert (test["U"], test["p_value"]) == pytest.approx(tuple(expected), rel=1e-10)


@pytest.mark.parametrize("sizes", [(3, 3), (7, 4), (2, 9)])
def test_exact_p_is_scipy_s_where_there_is_no_tie(sizes):
    chance = np.random.default_rng(sizes)
    used, unused = (chance.normal(shift, 1, size).tolist() for shift, size in enumerate(sizes))
    expected = stats.mannwhitneyu(used, unused, method="exact").pvalue
    assert mann_whitney(used, unused)["p_exact"] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("used", "unused", "reason"), [([1, 2], [], "one_group"), ([2, 2], [2], "all_equal")]
)
def test_test_is_withheld_with_its_reason(used, unused, reason):
    test = mann_whitney(used, unused)
    assert (test["z"], test["p_value"], test["reason"]) == (None, None, reason)


def test_trees_are_given_per_hectare_of_each_plot_s_own_area():
    plots = [{"use": "used", "small_trees": 0, "large_trees": count} for count in (1, 2, 3, 4)]
    plots.append({"use": "unused", "small_trees": 0, "large_trees": 1, "area_m2": 100})
    measures = compare_plots(plots, 25)["measures"]
    assert measures["large_trees"]["used"] == {"n": 4, "q1": 700, "median": 1000, "q3": 1300}
    assert measures["large_trees"]["unused"]["median"] == 100
    assert measures["canopy_opening"]["used"] == {"n": 0, "q1": None, "median": None, "q3": None}
