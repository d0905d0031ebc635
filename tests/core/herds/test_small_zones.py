"""Draws without replacement, and verdicts settled early, against plain enumeration."""

import itertools
import math
import random
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings, strategies
from scipy.stats import binom, hypergeom

from fieldtally_core.herds import Plan, curve, decide
from fieldtally_core.herds.models.curves import risks_with_replacement
from fieldtally_core.herds.models.design import design
from fieldtally_core.herds.protocol import PROTOCOL
from fieldtally_core.herds.rule.tally import HerdTally
from tests.core.herds.enumeration import small_plans, stops, whole_paths
from tests.core.herds.surveys import count, exclusion, study_of

examples = settings(max_examples=40, deadline=None, derandomize=True)


@strategies.composite
def small_zones(draw):
    plan = draw(small_plans(7))
    return replace(
        plan,
        zone_herds=plan.max_herds + draw(strategies.integers(0, 5)),
        sensitivity=draw(strategies.sampled_from([0.48, 1])),
        specificity=draw(strategies.sampled_from([0.95, 1])),
        stop_when="settled",
    )


def chance(plan, path, infested, clean):
    """Taking herds one by one from the zone, and counting each with its errors."""
    if not path:
        return 1
    total, positive = 0, path[0] == "P"
    for herds, rate, left in (
        (infested, plan.sensitivity, (infested - 1, clean)),
        (clean, 1 - plan.specificity, (infested, clean - 1)),
    ):
        if herds:
            step = herds / (infested + clean) * (rate if positive else 1 - rate)
            total += step and step * chance(plan, path[1:], *left)
    return total


def first_stop(plan, path):
    decisions = (decide(plan, path[:n].encode()) for n in itertools.count())
    return next(decision for decision in decisions if decision["status"] == "stop")


@examples
@given(small_zones())
def test_error_rates_and_bounds_hold_where_the_survey_really_stops(plan):
    ends, size = {path: first_stop(plan, path) for path in whole_paths(plan)}, plan.zone_herds
    for infested in range(size + 1):
        truth = infested / size
        chances = [(chance(plan, p, infested, size - infested), end) for p, end in ends.items()]
        above, below = (
            sum(share for share, end in chances if end["verdict"] == verdict)
            for verdict in ("above", "below")
        )
        wrong = [
            above * (truth <= plan.threshold),
            below * (truth >= plan.threshold),
            sum(share for share, end in chances if end["lower"] > truth),
            sum(share for share, end in chances if end["upper"] < truth),
        ]
        assert max(wrong) <= plan.alpha + 1e-9
        (row,) = curve(plan, [truth])
        assert (row["p_above"], row["p_below"], row["expected_herds_settled"]) == pytest.approx(
            (above, below, sum(share * end["n"] for share, end in chances)), abs=1e-9
        )


@settings(examples, max_examples=100)
@given(small_zones() | small_plans(7), strategies.text("AAP?", max_size=7))
def test_verdict_is_settled_exactly_when_no_visit_could_change_it(plan, known):
    known = known.ljust(plan.max_herds, "?")[: plan.max_herds]
    fillings = map("".join, itertools.product(*(letter.replace("?", "AP") for letter in known)))
    paths = {next(p[:n] for n in itertools.count(1) if stops(plan, p[:n])) for p in fillings}
    ends = [decide(plan, path.encode()) for path in paths]
    expected = {
        "verdict": ends[0]["verdict"],
        "lower": min(end["lower"] for end in ends),
        "upper": max(end["upper"] for end in ends),
    }
    agree = len({end["verdict"] for end in ends}) == 1
    assert decide(plan, known.encode())["settled"] == (expected if agree else None)


@pytest.mark.parametrize("size", [3000, 200_000])
def test_large_zones_bounds_are_those_of_the_hypergeometric_with_imperfect_counts(size):
    plan = Plan.of({"zone_herds": size, "sensitivity": 0.48, "specificity": 0.99})
    drawn, found = np.arange(201)[:, None], np.arange(13)

    def at_most(x, infested):
        counts = binom.pmf(found, drawn, 0.48) * binom.cdf(x - found, 200 - drawn, 0.01)
        return hypergeom.pmf(drawn[:, 0], size, infested, 200) @ counts.sum(axis=1)

    decision = decide(plan, b"P" * 12 + b"A" * 188)
    lower, upper = (round(decision[name] * size) for name in ("lower", "upper"))
    assert 1 - at_most(11, lower - 1) < 0.05 <= 1 - at_most(11, lower)
    assert at_most(12, upper + 1) <= 0.05 < at_most(12, upper)


def test_real_risk_with_replacement_is_that_of_simulated_surveys():
    plan, rng = Plan.of({"sensitivity": 0.48}), np.random.default_rng(1)
    positives = rng.binomial(5, 0.48, 200_000)
    # With S = 0.48, `below` is no more than one positive draw in 200, or a second after draw 195.
    simulated = np.mean(rng.binomial(200, positives / 100) <= 1)
    assert risks_with_replacement(plan, 100)[1] == pytest.approx(simulated, abs=0.003)


def test_survey_says_when_its_register_is_too_small_for_replacement():
    def risks(size, **changes):
        study = study_of(
            ["0"], map(str, range(size)), min_herds=200, max_herds=1000, sensitivity=0.48, **changes
        )
        return PROTOCOL.estimate(study, [])["real_risks"]

    assert risks(100)["below"] > 0.14
    assert (risks(100, replacement=False), risks(10_000)) == (None, None)


def test_draws_without_replacement_owe_nothing_to_the_order_of_the_rows():
    register = [{"herd": f"{number:08}"} for number in range(3000)]
    draws = PROTOCOL.lay_out({"seed": 7, "replacement": False}, register)["draws"]
    assert PROTOCOL.lay_out({"seed": 7, "replacement": False}, register[::-1])["draws"] == draws
    assert PROTOCOL.lay_out({"seed": 8, "replacement": False}, register)["draws"] != draws
    assert len(set(draws)) == len(draws) == 2000
    assert np.mean(list(map(int, draws[:500]))) == pytest.approx(1500, abs=110)


def test_draws_with_replacement_are_those_of_release_1():
    herds = [f"{number:08}" for number in range(300)]
    draws = PROTOCOL.lay_out({"seed": 7}, [{"herd": herd} for herd in herds])["draws"]
    assert draws == random.Random(7).choices(herds, k=2000)


def test_exclusion_makes_the_zone_smaller_so_that_a_census_can_end():
    study = study_of("abcde", replacement=False, threshold=0.1)
    tally = HerdTally.of(study, [count("a", 1), *map(count, "bcd"), exclusion("e")])
    decision = tally.decide()
    assert (decision["status"], decision["lower"], decision["upper"]) == ("stop", 0.25, 0.25)


def test_below_says_the_least_sensitivity_at_which_it_holds():
    herds = list(map(str, range(300)))
    study = study_of(herds, min_herds=300, max_herds=300)
    found = PROTOCOL.estimate(study, list(map(count, herds)))
    # With none infested in 300, the bound on the apparent prevalence is 1 - 0.05^(1/300).
    assert found["least_sensitivity"] == math.ceil(1000 * (1 - 0.05 ** (1 / 300)) / 0.05) / 1000


@pytest.mark.parametrize(
    ("more", "expected"), [({}, 0.05), ({}, 0.7), ({"zone_herds": 30, "sensitivity": 0.9}, 0.3)]
)
def test_no_plan_settles_sooner_than_the_one_found(more, expected):
    aims = {"low": 0.03, "high": 0.9, "expected": expected}
    cheapest = design({"threshold": 0.4, "stop_when": "settled", **more}, aims)["cheapest"]
    found, costs = Plan.of(cheapest["plan"]), []
    for most in range(1, found.max_herds + 3):
        for least, stop_at in itertools.product(range(1, most + 1), repeat=2):
            plan = replace(found, min_herds=least, max_herds=most, stop_at=stop_at)
            low, high, mean = curve(plan, aims.values())
            if low["p_below"] >= 0.9 and high["p_above"] >= 0.9:
                costs.append(mean["expected_herds_settled"])
    assert cheapest["visits"]["expected"] == pytest.approx(min(costs))
