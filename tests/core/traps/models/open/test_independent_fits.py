"""Fresh simulated data, against a plain likelihood and a general optimiser."""

import dataclasses

import numpy as np
import pytest

from fieldtally_core.traps.models.open.analysis import analyse_open
from fieldtally_core.traps.models.open.models import link_barker_family
from fieldtally_core.traps.models.open.sample import Sample
from tests.core.traps.models.open.plain import PlainModel
from tests.core.traps.models.open.studies import simulated

INTERVALS = [2, 0.5, 1, 1.5]
BOTH_SEXES = np.array([0, 1])


@pytest.fixture(scope="module")
def histories():
    """With losses on capture, and one animal in ten of unknown sex."""
    histories = simulated(3, 900, INTERVALS, loss=0.06)
    group = np.where(np.arange(900) % 10, histories.group, -1)
    return dataclasses.replace(histories, group=group)


@pytest.fixture(scope="module")
def models(histories):
    return models_of(analyse_open(histories, INTERVALS))


def models_of(result):
    return result["cjs"]["models"] | result["link_barker"]["models"]


def test_every_model_reaches_the_plain_maximum(histories, models):
    assert len(models) == 32
    for name, model in models.items():
        plain = PlainModel(name, histories, INTERVALS)
        assert model["K_columns"] == plain.size
        assert model["neg2logL"] == pytest.approx(plain.fit().fun, abs=0.001), name


@pytest.mark.parametrize(
    "name", ["phi(sex+T) p(sex+t)", "phi(t) p(sex)", "phi(t) p(.) f(t)", "phi(.) p(t) f(.)"]
)
def test_estimates_and_errors_match_numerical_ones(histories, models, name):
    plain = PlainModel(name, histories, INTERVALS)
    best = plain.fit().x
    errors = plain.standard_errors(best, BOTH_SEXES)
    for rate, values in plain.rates(best, BOTH_SEXES).items():
        for row, sex in enumerate(["female", "male"]):
            found = models[name][rate].get(sex, models[name][rate])
            assert found["estimate"] == pytest.approx(values[row].tolist(), abs=0.001)
            assert found["se"] == pytest.approx(errors[rate][row].tolist(), rel=0.005)


@pytest.mark.parametrize("seed", [0, 1])
def test_no_random_start_finds_a_higher_peak_in_sparse_data(seed):
    histories, generator = simulated(seed, 45, INTERVALS), np.random.default_rng(seed)
    models = models_of(analyse_open(histories, INTERVALS))
    for name in ("phi(sex+t) p(t)", "phi(t) p(sex+t)", "phi(t) p(t) f(.)"):
        plain = PlainModel(name, histories, INTERVALS)
        best = min(plain.fit(generator.normal(0, 1.5, plain.size)).fun for _ in range(3))
        assert best - 0.05 < models[name]["neg2logL"] < best + 0.001, name


def test_derivatives_are_exact_away_from_the_peak(histories):
    sample = Sample.of(histories, INTERVALS)
    for family in (sample.cjs(), link_barker_family(sample.counts, sample.intervals)):
        links = np.random.default_rng(0).normal(size=family.models[0].design.shape[:2])
        nudges = 1e-5 * np.eye(links.shape[1])[:, None]
        here, up, down = (
            family.surface(at, family.counts, family.intervals)
            for at in (links, links + nudges, links - nudges)
        )
        np.testing.assert_allclose((up.value - down.value).T / 2e-5, here.gradient, atol=1e-5)
        bends = (up.gradient - down.gradient).swapaxes(0, 1) / 2e-5
        np.testing.assert_allclose(bends, here.hessian, atol=1e-5)


def test_large_study_recovers_the_rates_it_was_simulated_with():
    intervals = [1, 2, 1, 1, 0.5, 1]
    result = analyse_open(simulated(0, 20_000, intervals, (0.7, 0.7), (0.5, 0.5), 0.4), intervals)
    for rate, truth in {"phi": 0.7, "p": 0.5, "f": 0.4, "lambda": 1.1}.items():
        average = result["link_barker"]["model_average"][rate]
        assert np.abs((np.array(average["estimate"]) - truth) / average["se"]).max() < 3.5
        assert max(average["se"]) < 0.05
