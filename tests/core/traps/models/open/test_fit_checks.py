"""Goodness of fit and the median c-hat, on data whose faults are known."""

import numpy as np
import pytest
from scipy import stats

from fieldtally_core.traps.models.open.analysis import analyse_open
from fieldtally_core.traps.models.open.c_hat import median_c_hat
from fieldtally_core.traps.models.open.goodness_of_fit import goodness_of_fit
from fieldtally_core.traps.models.open.sample import Sample
from tests.core.traps.models.open.studies import histories_of, simulated, typed


def component(text, name):
    sample = Sample.of(typed(text), None)
    test = goodness_of_fit(sample.animals, sample.strata)["female"][name]
    return test["chi2"], test["df"]


def pearson(table):
    test = stats.chi2_contingency(table, correction=False)
    return pytest.approx(test.statistic, abs=0.001), test.dof


def test_transients_are_tested_among_the_animals_released():
    text = "111 30; 110 10; 110 -25; 011 12; 010 40"
    assert component(text, "3.SR") == pearson([[30, 10], [12, 40]])


def test_sparse_table_takes_fishers_test():
    expected = stats.chi2.isf(stats.fisher_exact([[3, 0], [1, 6]]).pvalue, 1)
    assert component("111 3; 011 1; 010 6", "3.SR") == (pytest.approx(expected, abs=0.001), 1)


def test_late_recaptures_are_pooled_until_no_expected_count_is_small():
    missed = "1001000 20; 1000100 9; 1000010 4; 1000001 1"
    caught = "0101000 11; 0100100 14; 0100010 6; 0100001 1"
    sample = Sample.of(typed(f"{missed}; {caught}"), None)
    test = goodness_of_fit(sample.animals, sample.strata)["female"]["2.CL"]
    assert test["chi2_by_occasion"][0] == pearson([[20, 9, 5], [11, 14, 7]])[0]


def test_sound_data_fit_and_transients_do_not():
    sound = simulated(2, 3000, [1] * 5)
    transients = np.eye(6, dtype=bool).repeat(200, axis=0)
    mixed = histories_of(np.vstack([sound.caught, transients]))
    assert analyse_open(sound)["gof"]["total"]["p_value"] > 0.05
    assert analyse_open(mixed)["gof"]["total"]["p_value"] < 1e-6


def test_median_c_hat_of_four_copies_of_every_animal_is_about_four():
    single = simulated(1, 250, [1] * 4, phi=[0.75], p=[0.6], loss=0.05)
    copied = histories_of(single.caught.repeat(4, axis=0), lost=single.lost.repeat(4))
    shares = []
    fourfold = median_c_hat(copied, progress=shares.append)
    assert fourfold["estimate"] == pytest.approx(4, rel=0.25)
    assert fourfold["grid"][-1] > fourfold["estimate"] > 2.5
    assert (shares[0], shares[-1], shares) == (0, 1, sorted(set(shares)))


@pytest.mark.parametrize(
    ("text", "status"),
    [("11 5 5; 10 5 5", "too_few_occasions"), ("1111 9 9; 0111 4 4; 0100 1 0", "no_df")],
)
def test_median_c_hat_of_too_little_data_is_withheld_and_one_is_used(text, status):
    found = median_c_hat(typed(text))
    assert (found["status"], found["estimate"], found["c_hat"]) == (status, None, 1)
    assert found["reason"]["message"]
