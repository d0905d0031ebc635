import itertools
import math

import pytest
from hypothesis import given, settings, strategies
from scipy.special import betaincinv

from fieldtally_core.herds import Plan, curve, decide
from fieldtally_core.herds.models.stopping import stopping_points
from fieldtally_core.herds.settings import MAX_HERDS
from tests.core.herds.enumeration import chance, count_paths, small_plans, stops, whole_paths

examples = settings(max_examples=60, deadline=None, derandomize=True)


def outcomes(plan):
    return [(path, decide(plan, path.encode())) for path in whole_paths(plan)]


def settled_at(plan, path):
    return next(n for n in itertools.count() if decide(plan, path[:n].encode())["settled"])


@examples
@given(small_plans(), strategies.floats(0, 1))
def test_estimate_is_unbiased(plan, prevalence):
    mean = sum(chance(path, prevalence) * end["estimate"] for path, end in outcomes(plan))
    assert mean == pytest.approx(prevalence, abs=1e-10)


@examples
@given(small_plans())
def test_each_bound_misses_exactly_as_often_as_alpha_at_worst(plan):
    ends = outcomes(plan)
    # The chance of a miss peaks just beyond each bound.
    for side, sign in (("lower", -1), ("upper", 1)):
        for truth in {end[side] + sign * 1e-11 for _, end in ends if 0 < end[side] < 1}:
            missed = sum(
                chance(path, truth) for path, end in ends if sign * (truth - end[side]) > 0
            )
            assert missed == pytest.approx(plan.alpha, abs=1e-8)


@examples
@given(small_plans())
def test_verdict_follows_the_bounds(plan):
    for _, end in outcomes(plan):
        assert (end["verdict"] == "above") == (end["lower"] > plan.threshold)
        assert (end["verdict"] == "below") == (end["upper"] <= plan.threshold)


@examples
@given(small_plans(8), strategies.sampled_from([0, 0.02, 0.4, 0.93, 1]))
def test_curve_is_the_sum_over_all_paths(plan, prevalence):
    ends = [(chance(path, prevalence), end) for path, end in outcomes(plan)]
    expected = {
        "prevalence": prevalence,
        "expected_herds": sum(share * end["n"] for share, end in ends),
        "expected_herds_settled": sum(
            chance(path, prevalence) * settled_at(plan, path) for path in whole_paths(plan)
        ),
        "sd": math.sqrt(sum(share * (end["estimate"] - prevalence) ** 2 for share, end in ends)),
        "p_above": sum(share for share, end in ends if end["verdict"] == "above"),
        "p_below": sum(share for share, end in ends if end["verdict"] == "below"),
    }
    assert curve(plan, [prevalence]) == [pytest.approx(expected, abs=1e-10)]


@settings(examples, max_examples=150)
@given(small_plans(8), strategies.text("AAP?", max_size=8))
def test_horizon_and_needed_hold_whatever_the_unknown_draws_turn_out_to_be(plan, known):
    known = known.ljust(plan.max_herds, "?")[: plan.max_herds]
    fillings = map("".join, itertools.product(*(letter.replace("?", "AP") for letter in known)))
    ends = [next(n for n in itertools.count(1) if stops(plan, path[:n])) for path in fillings]
    decision = decide(plan, known.encode())
    assert decision["horizon"] == max(ends)
    assert decision["needed"] == [at + 1 for at in range(min(ends)) if known[at] == "?"]
    assert (decision["status"] == "stop") == (decision["needed"] == [])


@pytest.mark.parametrize(("stop_at", "batch"), [(1, 25), (2, 25), (40, 7), (70, 130), (3, 1000)])
def test_large_batches_match_exact_integer_path_counts(stop_at, batch):
    plan = Plan.of({"min_herds": 50, "max_herds": 400, "stop_at": stop_at, "batch": batch})
    ranked = sorted(count_paths(plan).items(), key=lambda item: (item[0][0], -item[0][1]))
    points = stopping_points(plan)
    assert list(zip(points.n, points.x, strict=True)) == [point for point, _ in ranked]
    assert points.estimate == pytest.approx([first / paths for _, (paths, first) in ranked])
    assert points.chances(0.5) == pytest.approx(
        [paths / 2**n for (n, _), (paths, _) in ranked], rel=1e-9, abs=0
    )


def test_largest_plan_has_the_beta_quantiles_as_bounds():
    plan = Plan.of({"max_herds": MAX_HERDS, "stop_at": 300})
    decision = decide(plan, b"A" * 90_000 + b"P" * 300)
    assert decision["estimate"] == pytest.approx(299 / 90_299)
    assert decision["lower"] == pytest.approx(betaincinv(300, 90_001, 0.05))
    assert decision["upper"] == pytest.approx(betaincinv(300, 90_000, 0.95))


def test_largest_plan_stays_unbiased_with_huge_batches():
    plan = Plan.of({"max_herds": MAX_HERDS, "stop_at": 20_000, "batch": 30_000})
    points = stopping_points(plan)
    assert len(points.n) == MAX_HERDS + 1
    assert (points.chances(0.332) * points.estimate).sum() == pytest.approx(0.332)


def test_bound_that_equals_the_threshold_is_below_and_not_above():
    plan = {"min_herds": 1, "max_herds": 1, "stop_at": 1}
    assert decide(Plan.of({**plan, "threshold": 0.05}), b"P")["verdict"] == "inconclusive"
    assert decide(Plan.of({**plan, "threshold": 0.95}), b"A")["verdict"] == "below"
