"""Against the likelihood written out animal by animal, and maximised by a general optimiser."""

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.special import expit, gammaln, logsumexp

from fieldtally_core.traps.models.closed.analysis import analyse_closed
from tests.core.traps.models.closed.sessions import simulate, typed

NIGHTS = 5
# From parameters to the chances of first capture and of recapture, by class and night.
CHANCES = {
    "M0": (1, lambda x: (expit(x[0]), expit(x[0]))),
    "Mt": (5, lambda x: (expit(x), expit(x))),
    "Mb": (2, lambda x: (expit(x[0]), expit(x[1]))),
    "Mtb": (6, lambda x: (expit(x[:5]), expit(x[:5]) ** np.exp(x[5]))),
    "Mh_mixture": (3, lambda x: (expit(x[0] + classes(x)), expit(x[0] + classes(x)))),
    "Mbh_mixture": (4, lambda x: (expit(x[0] + classes(x)), expit(x[1] + classes(x)))),
    "Mtbh": (8, lambda x: (expit(x[:5] + classes(x)), expit(x[:5] + x[5] + classes(x)))),
}


def classes(x):
    return np.array([-1 - x[-2], 1 + x[-2]])[:, None, None]


def deviance(histories, name, x, unseen):
    caught = np.vstack([histories.caught, np.zeros(NIGHTS, dtype=bool)])
    marked = caught.cumsum(axis=1) - caught > 0
    to_come = caught[:, ::-1].cumsum(axis=1)[:, ::-1] > 0
    present = to_come | ~np.append(histories.lost, False)[:, None]
    first, again = CHANCES[name][1](x)
    p = np.where(marked, again, first)
    chances = (np.log(np.where(caught, p, 1 - p)) * present).sum(axis=-1)
    if chances.ndim == 2:
        chances = logsumexp(chances, axis=0, b=expit([[x[-1]], [-x[-1]]]))
    arrangements = gammaln(histories.animals + unseen + 1) - gammaln(unseen + 1)
    return -2 * (arrangements + chances[:-1].sum() + unseen * chances[-1])


def profile(histories, name, unseen):
    start = np.zeros(CHANCES[name][0])
    return minimize(lambda x: deviance(histories, name, x, unseen), start).fun


@pytest.fixture(scope="module")
def with_losses():
    histories = simulate(np.random.default_rng(3), 200, NIGHTS, level=-0.3, spread=1.2, loss=0.1)
    return histories, analyse_closed(histories)


@pytest.mark.parametrize("name", CHANCES)
def test_with_losses_the_estimate_is_the_peak_and_the_error_its_curvature(with_losses, name):
    histories, result = with_losses
    model = result["models"][name]
    unseen, step = model["N"] - histories.animals, 0.3
    below, at, above = (profile(histories, name, unseen + each) for each in (-step, 0, step))
    assert model["neg2logL"] == pytest.approx(at, abs=1e-3)
    assert below > at < above
    # M0, Mt and Mb have the error of the expected curvature, which is only close to the observed.
    tolerance = 0.05 if name in ("M0", "Mt", "Mb") else 0.01
    assert model["se"] == pytest.approx(step * (2 / (below + above - 2 * at)) ** 0.5, rel=tolerance)


@pytest.mark.parametrize(
    ("inp", "name"),
    [
        ("11100 3; 01011 2; 10101 3; 00111 2; 01010 1;", "M0"),
        ("11111 9; 11110 1; 01111 1; 11000 1; 10100 2; 00101 2; 01010 2; 00011 1;", "Mh_mixture"),
    ],
)
def test_when_none_seem_missed_the_upper_limit_is_where_the_likelihood_drops(inp, name):
    histories = typed(inp)
    estimate = analyse_closed(histories)["estimate"]
    assert (estimate["model"], estimate["status"]) == (name, "boundary")
    assert estimate["N"] == estimate["lcl"] == histories.animals
    drop = profile(histories, name, estimate["ucl"] - estimate["N"]) - profile(histories, name, 0)
    assert drop == pytest.approx(3.84, abs=0.1)
