import json

import numpy as np
import pytest

from fieldtally_core.traps.models.akaike import akaike_weights
from fieldtally_core.traps.models.open.analysis import analyse_open
from fieldtally_core.traps.models.open.c_hat import median_c_hat
from fieldtally_core.traps.models.open.ranking import summed_weights
from fieldtally_core.traps.models.open.sample import Sample
from tests.core.traps.models.open.studies import DATA, reference

FAMILIES = ("cjs", "link_barker")
PUBLISHED = json.loads((DATA / "open_published_weights.json").read_text())


@pytest.fixture(scope="module", params=["open_thesis_like", "dipper"])
def study(request):
    return reference(request.param) or pytest.skip("../shared/reference is absent")


@pytest.fixture(scope="module")
def results(study):
    histories, expected = study
    return analyse_open(histories, expected["intervals"]), expected


def series(found, expected):
    """Each pair of matching sets of parallel lists."""
    for name in {"phi", "p", "f", "lambda"} & set(expected):
        if "estimate" in expected[name]:
            yield found[name], expected[name]
        else:
            yield from ((found[name][sex], lists) for sex, lists in expected[name].items())


def model_pairs(results, family):
    found, expected = (result[family]["models"] for result in results)
    assert set(found) == set(expected)
    return [(name, found[name], expected[name]) for name in expected]


@pytest.mark.parametrize("family", FAMILIES)
def test_likelihoods_counts_and_weights_match(results, family):
    assert len({result[family]["effective_sample_size"] for result in results}) == 1
    for name, found, expected in model_pairs(results, family):
        for key in {"K", "K_columns", "regular", "deviance_df"} & set(expected):
            assert found[key] == expected[key], (name, key)
        for key in {"neg2logL", "AICc", "deviance", "weight"} & set(expected):
            assert found[key] == pytest.approx(expected[key], abs=0.001), (name, key)


@pytest.mark.parametrize("family", FAMILIES)
def test_estimates_errors_limits_and_statuses_match(results, family):
    for name, *models in model_pairs(results, family):
        for found, expected in series(*models):
            assert found["status"] == expected["status"], name
            errors = (np.array(lists["se"], float) for lists in (found, expected))
            np.testing.assert_allclose(*errors, rtol=0.01, err_msg=name)
            for key in {"estimate", "lcl", "ucl"} & set(expected):
                assert found[key] == pytest.approx(expected[key], abs=0.001), (name, key)


@pytest.mark.parametrize("family", FAMILIES)
def test_model_averages_match(results, family):
    for found, expected in series(*(result[family]["model_average"] for result in results)):
        for key, values in expected.items():
            assert found[key] == pytest.approx(values, abs=0.002), key


def test_goodness_of_fit_matches_r2ucare(results):
    found, expected = (result["gof"] for result in results)
    assert found["total"] == pytest.approx(expected["total"], abs=0.005)
    for sex in ("female", "male"):
        for name, test in expected[sex].items():
            for key in ("chi2", "df", "occasions", "chi2_by_occasion"):
                assert found[sex][name][key] == pytest.approx(test[key], abs=0.005), (
                    sex,
                    name,
                    key,
                )


def test_median_c_hat_matches(study):
    histories, expected = study
    found = median_c_hat(histories, expected["intervals"])
    wanted = expected["median_c_hat"]
    assert found["model"] == wanted["model"]
    assert found["observed_deviance_c_hat"] == pytest.approx(
        wanted["observed_deviance_c_hat"], abs=0.001
    )
    assert found["estimate"] == pytest.approx(wanted["estimate"], abs=0.15)


@pytest.mark.parametrize(("table", "printed_to"), [("VIII", 0.001), ("IX", 0.00001)])
def test_published_weights_follow_from_the_published_aicc(table, printed_to):
    weights = akaike_weights(PUBLISHED[table]["AICc"])
    assert weights.tolist() == pytest.approx(PUBLISHED[table]["weight"], abs=printed_to)


def test_published_summed_weights_follow_from_table_viii():
    histories, expected = reference("open_thesis_like")
    models = Sample.of(histories, expected["intervals"]).cjs().models
    table = PUBLISHED["VIII"]
    weights = akaike_weights(
        np.array(table["AICc"])[[table["model"].index(m.name) for m in models]]
    )
    phi, p = (sums["terms"] for sums in summed_weights(models, weights).values())
    # The text also gives 0.7 for a constant p, but its own table adds up to 0.59.
    assert [phi["T"], phi["T"] + phi["t"], phi["sex"]] == pytest.approx(
        [0.46, 0.86, 0.39], abs=0.012
    )
    assert [p["."], p["sex"], p["t"]] == pytest.approx([0.588, 0.35, 0.08], abs=0.012)
