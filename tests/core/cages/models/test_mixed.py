import numpy as np
import pytest
from scipy import stats

from fieldtally_core.cages.models import mixed
from fieldtally_core.cages.models.analysis import analyse
from fieldtally_core.cages.models.hazards import HINGE
from fieldtally_core.cages.models.likelihood import Likelihood
from fieldtally_core.cages.models.posterior import fit_model
from tests.bench.cage_coverage import MIDWAY, TRUTHS, coverage
from tests.core.cages.studies import Season, settings, six_sites_analysed


@pytest.fixture(scope="module")
def unequal():
    return Season((18.5, 15.0, 12.0), seed=2, correlation=0.3)


@pytest.fixture(scope="module")
def found(unequal):
    return analyse(settings(), unequal.cages, [], unequal.temperatures, {})


def test_binomial_cages_show_no_dispersion():
    found = six_sites_analysed()
    assert found["dispersion"]["pearson_ratio"] == pytest.approx(1, abs=0.3)
    assert found["mixed"]["correlation"] < 0.03


def test_dispersion_is_pearsons_about_the_best_fit(found):
    adults, alive, share = np.array(
        [[cage[name] for name in ("adults", "alive", "fitted")] for cage in found["cages"]]
    ).T
    share = share.clip(1e-12, 1 - 1e-12)
    expected = np.concatenate([share, 1 - share]) * np.tile(adults + alive, 2)
    test = stats.chisquare(np.concatenate([adults, alive]), expected)
    freedom = len(adults) - len(found["models"][found["best"]]["parameters"])
    assert found["dispersion"]["pearson_ratio"] == pytest.approx(test.statistic / freedom, rel=0.02)
    assert found["dispersion"]["p_value"] < 1e-6


def test_mixed_posterior_agrees_with_importance_sampling_in_the_plain_parameters(unequal, found):
    """The draws only shape the proposal. The density is written anew, with scipy's laws."""
    likelihood, fit = Likelihood(unequal.cages, unequal.temperatures), found["mixed"]
    assert fit["model"] == "hinge"
    draws = np.array(found["posterior"]["draws"])
    draws[:, 7:] /= draws[:, 5:6]
    draws[:, [1, 3]] = np.log(draws[:, [1, 3]])
    proposal = stats.multivariate_t(draws.mean(axis=0), np.cov(draws.T), df=5, seed=0)
    points = proposal.rvs(40_000)
    bounded = points[:, [0, 2, 4, 5, 6]]
    points = points[((bounded > 0) & (bounded < [50, 1, 1, np.inf, 1])).all(axis=1)]
    values = points[:, :7].copy()
    values[:, [1, 3]] = np.exp(values[:, [1, 3]])
    hazards = np.empty((len(points), len(unequal.cages)))
    for site, name in enumerate(unequal.sites):
        # More degree-days are the same as a lower threshold.
        effect, own = values[:, 5] * points[:, 7 + site], values[:, :4].copy()
        own[:, 1] /= np.exp(0.3 * values[:, 6] * effect)
        own[:, 3] *= np.exp((1 - values[:, 6]) * effect)
        alone = Likelihood([c for c in unequal.cages if c.site == name], unequal.temperatures)
        parts = [alone.cumulative_hazard(HINGE, part) for part in np.array_split(own, 40)]
        hazards[:, likelihood.site_of == site] = np.vstack(parts)
    size, nymph = 1 / values[:, 4:5] - 1, np.exp(-hazards.clip(1e-12, 500))
    ticks = likelihood.adults + likelihood.nymphs
    logs = stats.betabinom.logpmf(likelihood.adults, ticks, size * (1 - nymph), size * nymph)
    logs = logs.sum(axis=1) + stats.norm.logpdf(points[:, 7:]).sum(axis=1)
    logs += stats.halfnorm.logpdf(values[:, 5], scale=0.5) + points[:, 3] - values[:, 3]
    weights = np.exp((logs := logs - proposal.logpdf(points)) - logs.max())
    weights /= weights.sum()
    assert 1 / (weights**2).sum() > 200
    for figures, column in zip(
        (fit["parameters"] | fit["variation"]).values(), values.T, strict=True
    ):
        mean = weights @ column
        sd = np.sqrt(weights @ (column - mean) ** 2)
        assert figures["mean"] == pytest.approx(mean, abs=0.25 * sd)
        assert figures["sd"] == pytest.approx(sd, rel=0.2)
        assert figures["ess"] >= 400


def test_mixed_chains_cut_short_give_no_numbers(unequal, monkeypatch):
    monkeypatch.setattr(mixed, "_ROUND", 8)
    monkeypatch.setattr(mixed, "_MAX_ROUNDS", 2)
    likelihood = Likelihood(unequal.cages, unequal.temperatures)
    fit = mixed.fit_mixed(fit_model(HINGE, likelihood, 7), likelihood, 5, 7)
    assert (fit.summary["reason"], fit.summary["parameters"], fit.draws) == (
        "not_converged",
        None,
        None,
    )


def test_intervals_hold_42_days_after_placing_with_unequal_cages_and_sites():
    """A small run of the benchmark."""
    held = coverage(TRUTHS["0.15 and sites"], 3, first_seed=900, moments=[MIDWAY])
    assert min(held["midway/least ess"]) >= 400
    assert np.mean(held["midway/base"]) >= 2 / 3
    for years in (1, 5):
        assert len(held[f"midway/{years} years dates"]) >= 0.9 * 3 * 6 * 3
        assert np.mean(held[f"midway/{years} years dates"]) >= 0.85
    assert np.mean(held["midway/0 years shown"]) < 0.1
