from dataclasses import replace

import pytest
from scipy.stats import binom

from fieldtally_core.herds import Plan, curve
from fieldtally_core.herds.models.design import design
from fieldtally_core.herds.present.design import design_document
from fieldtally_core.records.problems import InputError
from fieldtally_core.reporting.language import ENGLISH, Translator
from fieldtally_core.reporting.plotting import render


def meets(plan, aims):
    low, high = curve(plan, [aims["low"], aims["high"]])
    return low["p_below"] >= aims["power_below"] and high["p_above"] >= aims["power_above"]


def cost(plan, aims):
    return curve(plan, [aims["expected"]])[0]["expected_herds"]


@pytest.mark.parametrize(
    ("settings", "wanted"),
    [
        ({"threshold": 0.3}, {"low": 0.05, "high": 0.7, "expected": 0.05}),
        ({"threshold": 0.3}, {"low": 0.1, "high": 0.8, "expected": 0.7, "power_below": 0.75}),
        ({"threshold": 0.3}, {"low": 0, "high": 0.62, "expected": 0.3, "power_above": 0.8}),
        ({"threshold": 0.4, "alpha": 0.11}, {"low": 0.1, "high": 0.9, "least_herds": 7}),
        ({"threshold": 0.3, "sensitivity": 0.8}, {"low": 0.02, "high": 0.9, "expected": 0.5}),
    ],
)
def test_no_plan_is_cheaper_than_the_one_found(settings, wanted):
    designed = design(settings, wanted)
    found, aims = Plan.of(designed["cheapest"]["plan"]), designed["aims"]
    every = (
        replace(found, min_herds=least, max_herds=most, stop_at=stop_at)
        for most in range(1, found.max_herds + 4)
        for least in range(aims["least_herds"], most + 1)
        for stop_at in range(1, min(most, 11) + 1)
    )
    assert meets(found, aims)
    assert found.min_herds >= aims["least_herds"]
    assert cost(found, aims) == pytest.approx(min(cost(p, aims) for p in every if meets(p, aims)))


def test_plan_found_for_batches_has_the_power_asked_for():
    designed = design({"batch": 25, "sensitivity": 0.48}, {"expected": 0.1})
    found = Plan.of(designed["cheapest"]["plan"])
    assert found.batch == 25
    assert found.min_herds < found.max_herds
    assert meets(found, designed["aims"])


def test_fixed_size_survey_is_the_smallest_with_both_powers():
    def powers(size):
        below = binom.cdf(range(size + 1), size, 0.01) <= 0.05
        above = binom.sf(range(-1, size), size, 0.01) < 0.05
        return binom.pmf(range(size + 1), size, 0.002) @ below, binom.pmf(
            range(size + 1), size, 0.035
        ) @ above

    (costed,) = design({"threshold": 0.01}, {"compare": [2], "high": 0.035})["compared"]
    wanted = (costed["power_below"] - 1e-9, costed["power_above"] - 1e-9)
    assert costed["power_above"] == pytest.approx(0.7038456427712293)
    assert costed["visits"]["high"] == pytest.approx(200.21267614026277)
    assert costed["fixed_size"] == next(
        size
        for size in range(1, 1001)
        if all(power >= least for power, least in zip(powers(size), wanted, strict=True))
    )


def test_herds_drawn_twice_are_one_visit():
    # Of the eight ways to draw three times from two herds, six find both.
    designed = design({"min_herds": 3, "max_herds": 3}, {"register_size": 2, "compare": [1]})
    assert designed["compared"][0]["visits"]["low"] == pytest.approx((2 * 1 + 6 * 2) / 8)


def test_power_out_of_reach_is_said_to_be():
    designed = design({"threshold": 0.001}, {"low": 0.00099})
    assert (designed["cheapest"], designed["reason"]) == (None, "no_plan_within_limit")
    assert design_document(designed, ENGLISH).headline.startswith("No plan of up to 100,000")


@pytest.mark.parametrize(
    "wanted", [{"low": 0.05}, {"high": 0.05}, {"compare": [1001]}, {"power_above": 1}]
)
def test_impossible_aim_is_refused_by_name(wanted):
    with pytest.raises(InputError, match=f"^{next(iter(wanted))}: "):
        design({}, wanted)


def test_document_sets_the_articles_five_plans_side_by_side():
    document = design_document(design({}, {"register_size": 10_000}), Translator("fr"))
    assert document.sections[1].blocks[0].columns[1:] == ["1", "2", "3", "4", "5"]
    assert [b"<svg" in render(plot, "svg") for plot in document.plots()] == [True] * 5
