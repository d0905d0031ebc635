import json
from pathlib import Path

import pytest

from fieldtally_core.traps.models.closed.analysis import analyse_closed
from tests.core.traps.models.closed.sessions import typed

OURS = Path(__file__).parents[4] / "data/traps"
PUBLIC = Path(__file__).parents[6] / "shared/reference/traps/public"
FLAT = ("Mtb", "Mtb_chao", "Mtbh", "Mh_mixture", "Mth_mixture")
# The reference stopped at a lower peak. The higher one has one mouse in a class of its own.
HIGHER_PEAK = ("house_mouse", "Mh_mixture")


@pytest.fixture(
    scope="module",
    params=["closed_thesis_like", "cottontail", "snowshoe_hare", "deermouse", "house_mouse"],
)
def case(request):
    name = request.param
    if name == "closed_thesis_like":
        folder, expected = OURS, json.loads((OURS / f"{name}.json").read_text())
    elif PUBLIC.is_dir():
        folder = PUBLIC
        expected = json.loads((PUBLIC / "expected.json").read_text())["datasets"][name]
    else:
        pytest.skip("other people's capture histories are not ours to commit")
    return name, analyse_closed(typed((folder / expected["file"]).read_text())), expected


def test_counts_match(case):
    _, found, expected = case
    for key in ("occasions", "animals", "counts", "effective_sample_size"):
        assert found[key] == expected[key]


def test_every_model_has_the_reference_status(case):
    _, found, expected = case
    statuses = {name: found["models"][name]["status"] for name in expected["models"]}
    assert statuses == {name: model["status"] for name, model in expected["models"].items()}


def test_estimates_errors_and_likelihoods_match(case):
    dataset, found, expected = case
    for name, wanted in expected["models"].items():
        if wanted["status"] not in ("ok", "boundary"):
            continue
        model = found["models"][name]
        tolerance = {"rel": 0.005} if name in FLAT else {"abs": 0.01}
        assert model["N"] == pytest.approx(wanted["N"], **tolerance), name
        if (dataset, name) == HIGHER_PEAK:
            assert model["neg2logL"] < wanted["neg2logL"] - 0.5
            continue
        assert model["se"] == pytest.approx(wanted["se"], rel=0.01), name
        for key in ("lcl", "ucl"):
            assert model[key] == pytest.approx(wanted[key], **tolerance), name
        for key in wanted.keys() & {"neg2logL", "AICc", "K"}:
            assert model[key] == pytest.approx(wanted[key], abs=0.001), name


def test_closure_tests_match(case):
    _, found, expected = case
    for key, wanted in expected["closure"]["otis"].items():
        assert found["closure"]["otis"][key] == pytest.approx(wanted, abs=0.005)
    for name, test in found["closure"]["stanley_burnham"].items():
        assert test == pytest.approx(expected["closure"]["stanley_burnham"][name], abs=0.005)
