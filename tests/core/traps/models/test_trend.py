import math

import numpy as np
import pytest
from scipy.stats import linregress, t

from fieldtally_core.traps.models.trend import added, averaged, trend

THESIS = {2002: 24, 2004: 34, 2005: 19, 2006: 19, 2007: 21, 2008: 16, 2009: 16}


def years_of(animals):
    return [
        {"year": y, "estimate": n, "lower": n / 1.1, "upper": n * 1.1} for y, n in animals.items()
    ]


def test_equally_precise_years_give_least_squares_by_calendar_year():
    line = linregress(list(THESIS), np.log(list(THESIS.values())))
    reach = t.ppf(0.975, 5) * line.stderr
    found = trend(years_of(THESIS))
    assert [math.log1p(found[name]) for name in ("estimate", "lower", "upper")] == pytest.approx(
        [line.slope, line.slope - reach, line.slope + reach]
    )


@pytest.mark.parametrize(
    ("animals", "verdict"),
    [([80, 60, 41, 30], "falling"), ([30, 41, 60, 80], "rising"), ([40, 40, 40, 40], "unclear")],
)
def test_verdict_follows_the_interval_which_always_has_a_width(animals, verdict):
    found = trend(years_of(dict(enumerate(animals, 2001))))
    assert found["verdict"] == verdict
    assert found["upper"] - found["lower"] > 0.05


def test_two_years_give_no_trend():
    found = trend(years_of({2002: 40, 2009: 10}))
    assert (found["estimate"], found["reason"]) == (None, "too_few_years")


def test_blocks_add_and_a_vague_session_weighs_little():
    blocks = [
        {"estimate": 20, "lower": 17, "upper": 25},
        {"estimate": 30, "lower": 26, "upper": 42},
    ]
    assert added(blocks) == {"estimate": 50, "lower": 45, "upper": 63}
    vague = {"estimate": 90, "lower": 12, "upper": 400}
    assert averaged([blocks[0], vague])["estimate"] == pytest.approx(20, abs=1)
