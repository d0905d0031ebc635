import math

import numpy as np
import pytest
from scipy.stats import binom, hypergeom

from fieldtally_core.herds import Plan
from fieldtally_core.herds.models.tails import chance_of_paths


@pytest.mark.parametrize(
    ("size", "infested", "n", "most", "sensitivity", "specificity"),
    [
        (10_000, 230, 202, 2, 1, 1),
        (200_000, 9000, 300, 2, 0.48, 0.999),
        (30, 25, 20, 12, 0.48, 0.95),
        (3000, 900, 200, 5, 0.1, 1),
        # So nearly a census that the chance of drawing no infested herd underflows.
        (5001, 250, 4800, 28, 0.21, 1),
    ],
)
def test_chance_of_few_positives_is_the_hypergeometric_with_imperfect_counts(
    size, infested, n, most, sensitivity, specificity
):
    plan = Plan.of({"zone_herds": size, "sensitivity": sensitivity, "specificity": specificity})
    drawn, found = np.arange(min(n, infested) + 1)[:, None], np.arange(most + 1)
    few = binom.pmf(found, drawn, sensitivity) * binom.cdf(most - found, n - drawn, 1 - specificity)
    expected = hypergeom.pmf(drawn[:, 0], size, infested, n) @ few.sum(axis=1)
    chance = chance_of_paths(plan, n, [math.log(math.comb(n, x)) for x in range(most + 1)])
    assert chance(infested / size) == pytest.approx(expected, rel=1e-8)
