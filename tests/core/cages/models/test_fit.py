from functools import cache

import numpy as np
import pytest

from fieldtally_core.cages.models import likelihood, posterior
from fieldtally_core.cages.models.analysis import analyse
from fieldtally_core.cages.models.diagnostics import diagnose
from fieldtally_core.cages.models.hazards import HINGE, MODELS, POWER
from fieldtally_core.cages.models.likelihood import Likelihood
from fieldtally_core.cages.models.sampler import Chains
from fieldtally_core.cages.models.simulation import TRUTH
from tests.core.cages.studies import Season, settings, six_sites, six_sites_analysed, steady


def analysed(season, kept=lambda cage: True, seed=7):
    cages = list(filter(kept, season.cages))
    return analyse(settings(seed=seed), cages, [], season.temperatures, {})


@cache
def fitted(name):
    season = six_sites()
    return posterior.fit_model(MODELS[name], Likelihood(season.cages, season.temperatures), 7)


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_compressed_likelihood_is_that_of_every_reading_across_the_posterior(model):
    season = six_sites()
    compressed = Likelihood(season.cages, season.temperatures)
    draws = fitted(model.name).draws[::300]
    exact = season.every_reading_likelihood()
    assert compressed.log(model, draws) == pytest.approx([exact(*draw) for draw in draws], abs=0.1)


def test_very_large_study_is_compressed_further_at_little_cost(monkeypatch):
    season = six_sites()
    monkeypatch.setattr(likelihood, "_MAX_PIECES", 1000)
    coarse = Likelihood(season.cages, season.temperatures)
    exact = season.every_reading_likelihood()
    for model, point in ((HINGE, list(TRUTH.values())), (POWER, [6, 2100, 3.4])):
        assert coarse.log(model, np.array([point]))[0] == pytest.approx(exact(*point), abs=1)


def test_seeded_fit_is_repeatable_and_recovers_the_simulated_truth():
    found = six_sites_analysed()
    assert (found["best"], found["cages_fitted"]) == ("hinge", 138)
    assert found["models"] == {name: fitted(name).summary for name in MODELS}
    for name, figures in found["models"]["hinge"]["parameters"].items():
        assert abs(figures["mean"] - TRUTH[name]) < 3 * figures["sd"]
        assert figures["ess"] >= 400
        assert figures["r_hat"] <= 1.05


@pytest.mark.parametrize("name", MODELS)
def test_posterior_agrees_with_importance_sampling_on_every_reading(name):
    season, fit, draws = six_sites(), fitted(name).summary, fitted(name).draws.copy()
    # The draws only shape the proposal, on the scale of base, log threshold and the rest.
    draws[:, 1] = np.log(draws[:, 1])
    centre, root = draws.mean(axis=0), np.linalg.cholesky(1.6 * np.cov(draws.T))
    noise = np.random.default_rng(0).standard_normal((700, len(centre)))
    points = centre + noise @ root.T
    points[:, 1] = np.exp(points[:, 1])
    possible = (points[:, 2] < 1) | (name == "power")
    points, noise = points[possible], noise[possible]
    exact = season.every_reading_likelihood()
    logs = np.array([exact(*point) for point in points])
    log_weights = logs - points[:, -1] + (noise**2).sum(axis=1) / 2
    weights = np.exp(log_weights - log_weights.max())
    weights /= weights.sum()
    for figures, values in zip(fit["parameters"].values(), points.T, strict=True):
        mean = weights @ values
        sd = np.sqrt(weights @ (values - mean) ** 2)
        assert figures["mean"] == pytest.approx(mean, abs=0.25 * sd)
        assert figures["sd"] == pytest.approx(sd, rel=0.2)
    dic = -4 * weights @ logs + 2 * exact(*(weights @ points))
    assert fit["dic"] == pytest.approx(dic, abs=1.5)


@pytest.mark.parametrize(
    ("reason", "kept"),
    [
        ("no_cages", lambda cage: False),
        ("no_adults", lambda cage: not cage.fates.adults),
        ("no_nymphs", lambda cage: not cage.fates.alive),
        ("too_few_cages", lambda cage: int(cage.cage) < 5),
        ("base_unknown", lambda cage: cage.site == "S1"),
    ],
)
def test_cages_that_cannot_inform_the_models_give_a_reason_and_no_numbers(reason, kept):
    sparse = analysed(six_sites(), kept)
    assert (sparse["best"], sparse["reason"], sparse["curves"]) == (None, reason, {})
    assert sparse["basis"]["source"] == "thesis"
    assert (sparse["mixed"]["parameters"], sparse["mixed"]["reason"]) == (None, reason)
    assert sparse["dispersion"] == {"pearson_ratio": None, "p_value": None, "reason": reason}
    for fit in sparse["models"].values():
        assert (fit["parameters"], fit["dic"], fit["reason"]) == (None, None, reason)


def test_sites_at_one_temperature_are_one_regime():
    assert analysed(Season([steady(15), steady(15.3)]))["reason"] == "one_regime"


def test_chains_cut_short_are_reported_as_not_converged(monkeypatch):
    monkeypatch.setattr(posterior, "_ROUND", 8)
    fit = analysed(six_sites())["models"]["hinge"]
    assert (fit["reason"], fit["parameters"]) == ("not_converged", None)
    assert fit["effective_draws"] < 400


def test_sampler_learns_a_narrow_ridge_and_accepts_about_a_quarter():
    covariance = np.array([[1, 0.099], [0.099, 0.01]])
    precision = np.linalg.inv(covariance)
    chance = np.random.default_rng(0)
    chains = Chains(
        lambda x: -((x @ precision) * x).sum(axis=1) / 2, chance.normal(size=(8, 2)), chance
    )
    chains.run(6000, adapted=0)
    points, _ = chains.run(3000)
    assert np.cov(points.reshape(-1, 2).T) == pytest.approx(covariance, rel=0.1)
    assert np.diff(points[:, :, 0], axis=0).astype(bool).mean() == pytest.approx(0.234, abs=0.03)


@pytest.mark.parametrize("memory", [0, 0.5, 0.9])
def test_effective_size_of_an_autoregression_is_what_theory_says(memory):
    draws = np.random.default_rng(0).standard_normal((5000, 8))
    for step in range(1, len(draws)):
        draws[step] += memory * draws[step - 1]
    r_hat, size = diagnose(draws)
    assert size == pytest.approx(draws.size * (1 - memory) / (1 + memory), rel=0.15)
    assert r_hat < 1.01


def test_chains_that_disagree_drift_or_stick_fail_r_hat():
    draws = np.random.default_rng(0).standard_normal((1000, 4))
    assert diagnose(draws + np.array([0, 0, 0, 2]))[0] > 1.2
    assert diagnose(draws + np.linspace(0, 3, 1000)[:, None])[0] > 1.2
    assert diagnose(np.ones((1000, 4))) == (np.inf, 0)
