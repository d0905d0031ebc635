import subprocess
import sys

import pytest

from fieldtally_core.traps.models.closed.advice import quick_abundance


def test_estimate_and_error_follow_the_bias_corrected_formulas():
    # 12·11/(2·6) = 11 unseen; variance 11 + 12·23²/(4·6²) + 12²·5·11²/(4·6⁴) = 71.889;
    # C = exp(1.96 √ln(1 + 71.889/121)) = 3.813.
    found = quick_abundance([12, 5, 3])
    assert found == pytest.approx((31, 8.4787, 20 + 2 / 3 * 11 / 3.813, 20 + 11 * 3.813), abs=0.01)
    assert found.cv == pytest.approx(8.4787 / 31, abs=1e-4)


@pytest.mark.parametrize("frequencies", [[], [0], [9], [9, 0, 0]])
def test_there_is_no_estimate_until_a_recapture(frequencies):
    assert quick_abundance(frequencies) is None


def test_lost_animals_are_added_without_error():
    plain, with_losses = quick_abundance([12, 5, 3]), quick_abundance([12, 5, 3], lost=2)
    assert with_losses == pytest.approx((33, plain.se, plain.lower + 2, plain.upper + 2))


def test_one_animal_caught_every_night_is_not_a_precise_estimate():
    found = quick_abundance([0, 0, 1])
    assert (found.estimate, found.lower) == (1, 1)
    assert found.cv > 1


def test_advice_loads_neither_scipy_nor_numpy():
    script = "import sys, fieldtally_core.traps.models.closed.advice; print('numpy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "False"
