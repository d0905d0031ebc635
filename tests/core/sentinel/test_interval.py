import numpy as np
import pytest

from fieldtally_core.sentinel import Count, Season, sensitivities

SEASON = Season.of({})


def coverage(chances, herds_by_year, trials):
    """How often the best month's interval holds that month's true share of the herds ever found."""
    rng, covered = np.random.default_rng(0), []
    truths = np.array(chances) / (1 - np.prod(1 - np.array(chances)))
    for _ in range(trials):
        counts = [
            Count(f"{2020 + year}-0{month}-15", str(herd), bool(rng.random() < chance))
            for year, herds in enumerate(herds_by_year)
            for herd in range(herds)
            for month, chance in zip(SEASON.months, chances, strict=True)
        ]
        found = sensitivities(SEASON, counts)
        covered.append(found["lower"] <= truths[found["best"][0] - 4] <= found["upper"])
    return np.mean(covered)


@pytest.mark.parametrize("herds_by_year", [(15, 15), (3, 20, 7)])
def test_interval_covers_the_truth_on_few_herds_though_the_best_month_is_picked(herds_by_year):
    assert coverage([0.5] * 4, herds_by_year, 200) >= 0.95
