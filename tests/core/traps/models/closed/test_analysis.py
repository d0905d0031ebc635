import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import chi2

from fieldtally_core.records.histories import Histories
from fieldtally_core.reporting.language import Translator
from fieldtally_core.traps import abundance
from fieldtally_core.traps.models.closed.analysis import analyse_closed
from fieldtally_core.traps.present.closed import closed_document
from tests.core.traps.models.closed.sessions import of_array, simulate, typed

MAIN = ("M0", "Mt", "Mb", "Mh", "Mth", "Mbh", "Mtb", "Mtbh")
SESSION = "1100 6; 1010 5; 0110 4; 1001 4; 0101 3; 0011 5; 1000 9; 0100 7; 0010 6; 0001 8; 1110 2;"


def with_abundance(histories):
    found = abundance(histories.caught, histories.lost)
    return analyse_closed(histories) | {"abundance": found._asdict()}


def analyse(inp):
    return analyse_closed(typed(inp))


@pytest.mark.parametrize(
    ("inp", "reason"),
    [
        ("1 30;", "too_few_occasions"),
        ("0100 30;", "no_recaptures"),
        ("1000 9; 0100 8; 0010 9; 0001 7;", "no_recaptures"),
        ("11111 1;", "too_few_animals"),
        ("100 -5; 010 -9; 001 -14;", "no_model"),
    ],
)
def test_estimate_is_withheld_with_its_reason(inp, reason):
    result = analyse(inp)
    assert (result["estimate"], result["reason"]) == (None, reason)


@pytest.mark.parametrize("nights", ["", "abc"])
def test_session_without_a_capture_has_no_number(nights):
    result = with_abundance(Histories.of([], nights))
    assert {(model["N"], model["reason"]) for model in result["models"].values()} == {
        (None, "no_captures")
    }
    assert "no marked animal" in closed_document(result, Translator()).headline


def test_animals_always_caught_are_all_there_are():
    result = analyse("11111 20;")
    assert {result["models"][name]["N"] for name in MAIN} == {20}
    assert 20 == result["estimate"]["lcl"] < result["estimate"]["ucl"] < 21


def test_one_recapture_on_a_night_that_caught_all_does_not_prove_none_were_missed():
    estimate = analyse("00001 6; 01001 1;")["estimate"]
    assert estimate["N"] == 7
    # Under Mt, ln L is 5.65 at N = 7 and 3.73 at 11.2.
    assert estimate["ucl"] == pytest.approx(11.2, abs=0.1)


def test_new_captures_that_rise_give_no_removal_estimate():
    models = analyse("1100 3; 0110 6; 0011 10; 0001 16;")["models"]
    for name in ("Mb", "Mbh"):
        assert (models[name]["N"], models[name]["reason"]) == (None, "no_depletion")


def test_removal_study_needs_no_recapture():
    # Catches that halve point to 800 animals.
    result = analyse("1000 -400; 0100 -200; 0010 -100; 0001 -50;")
    assert result["estimate"]["N"] == pytest.approx(800, abs=2)
    assert result["estimate"]["se"] == pytest.approx(result["models"]["Mb"]["se"], rel=0.01)
    assert result["models"]["Mt"]["reason"] == "no_recaptures"


def test_two_nights_give_the_lincoln_petersen_estimate():
    model = analyse("11 200; 10 300; 01 400;")["models"]["Mt"]
    assert model["N"] == pytest.approx(500 * 600 / 200, rel=0.002)
    assert model["se"] == pytest.approx((500 * 600 * 300 * 400 / 200**3) ** 0.5, rel=0.005)


def test_empty_night_changes_no_model_of_time_and_stops_the_overall_closure_test():
    histories = typed(SESSION)
    plain = analyse_closed(histories)
    padded = analyse_closed(of_array(np.insert(histories.caught, 2, False, axis=1)))
    for name in ("Mt", "Mtb", "Mth_mixture"):
        assert padded["models"][name]["neg2logL"] == pytest.approx(
            plain["models"][name]["neg2logL"]
        )
        assert padded["models"][name]["K"] == plain["models"][name]["K"] + 1
    assert padded["closure"]["stanley_burnham"]["overall"]["chi2"] is None


def test_estimators_without_a_likelihood_add_the_lost_animals():
    plain, with_losses = analyse(SESSION), analyse(SESSION + "1000 -2; 1010 -1;")
    for name in ("Mh", "Mth", "Mh_chao"):
        assert with_losses["models"][name]["N"] == pytest.approx(plain["models"][name]["N"] + 3)
    assert with_losses["closure"] == plain["closure"]


def test_jackknife_whose_orders_fall_is_unstable():
    models = analyse("10000 1; 11000 20; 00110 20; 01001 20; 10101 9;")["models"]
    assert (models["Mh"]["status"], models["Mh"]["reason"]) == ("unstable", "ill_conditioned")
    assert (models["Mth_2"]["status"], models["Mth_2"]["N"]) == ("below_count", None)


@pytest.mark.parametrize(
    ("truth", "name"),
    [
        ({}, "M0"),
        ({"time": 1}, "Mt"),
        ({"behaviour": 1.5}, "Mb"),
        ({"spread": 1.3}, "Mh_mixture"),
        ({"spread": 1.3, "time": 1}, "Mth_mixture"),
    ],
)
def test_large_sessions_are_mostly_given_the_model_that_made_them(truth, name):
    # AICc takes a parameter too many about one time in six, however large the sample.
    random = np.random.default_rng(1)
    results = [analyse_closed(simulate(random, 800, 6, **truth)) for _ in range(5)]
    assert [result["selection"]["chosen"] for result in results].count(name) >= 3


def test_weights_and_ratio_tests_follow_from_the_likelihoods():
    result = analyse(SESSION)
    models, selection = result["models"], result["selection"]
    support = [np.exp(-models[row["model"]]["AICc"] / 2) for row in selection["ranking"]]
    assert support == sorted(support, reverse=True)
    assert [row["weight"] for row in selection["ranking"]] == pytest.approx(
        support / np.sum(support)
    )
    test, gain = (
        selection["likelihood_ratio_tests"][0],
        models["M0"]["neg2logL"] - models["Mt"]["neg2logL"],
    )
    assert (test["richer"], test["df"]) == ("Mt", 3)
    assert test["p_value"] == pytest.approx(chi2.sf(gain, 3))


def test_turnover_of_animals_fails_closure():
    result = analyse("11000 15; 01100 15; 00110 15; 00011 15; 10000 5; 00001 5;")
    assert result["closure"]["otis"]["p_value"] < 0.001
    assert "not_closed" in result["warnings"]


def test_three_nights_cannot_weigh_differences_between_animals():
    assert "heterogeneity_untested" in analyse("110 9; 011 8; 100 9; 001 7; 101 6;")["warnings"]


def test_beyond_sixty_occasions_only_the_simple_models_are_fitted():
    result = analyse_closed(simulate(np.random.default_rng(1), 100, 61, level=-3))
    assert result["models"]["Mtbh"]["reason"] == "too_large"
    assert result["estimate"]["lcl"] - 1 < 100 < result["estimate"]["ucl"]


@pytest.mark.filterwarnings("error::RuntimeWarning")
@settings(derandomize=True, max_examples=100, deadline=None)
@given(
    st.integers(1, 6),
    st.lists(st.tuples(st.integers(1, 63), st.sampled_from([1, 2, 7, 300, -1, -9])), max_size=8),
)
def test_any_session_gives_sound_numbers_or_reasons(nights, rows):
    patterns, counts = np.array(rows, dtype=int).reshape(-1, 2).T
    caught = patterns[:, None] >> np.arange(nights) & 1 == 1
    histories = of_array(caught.repeat(abs(counts), axis=0), (counts < 0).repeat(abs(counts)))
    result = with_abundance(histories)
    assert json.loads(json.dumps(result, allow_nan=False)) == result
    assert closed_document(result, Translator("fr")).headline
    for model in result["models"].values():
        if model["status"] in ("ok", "boundary"):
            assert histories.animals <= model["N"] >= model["se"]
        else:
            assert model["reason"]
    estimate = result["estimate"]
    assert bool(estimate) != bool(result["reason"])
    if estimate:
        assert histories.animals <= estimate["lcl"] <= estimate["N"] < estimate["ucl"]
