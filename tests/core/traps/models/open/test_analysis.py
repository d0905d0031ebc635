import dataclasses
import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fieldtally_core.records.problems import InputError
from fieldtally_core.reporting.language import ENGLISH, Translator
from fieldtally_core.traps.models.open.analysis import analyse_open
from fieldtally_core.traps.present.open import open_sections, open_sentence
from tests.core.traps.models.open.studies import histories_of, simulated, typed

pytestmark = pytest.mark.filterwarnings("error")

STUDY = simulated(5, 200, [1, 1, 1, 1])
SIMPLEST = "phi(.) p(.)"


@pytest.fixture(scope="module")
def plain():
    return analyse_open(STUDY)


def warnings_of(result):
    return {warning["code"]: warning.get("params") for warning in result["warnings"]}


def averages_of(result):
    for name, by_group in result["cjs"]["model_average"].items():
        yield from ((name, average) for average in by_group.values())
    yield from result["link_barker"]["model_average"].items()


@pytest.mark.parametrize(
    ("histories", "status"),
    [
        (histories_of(np.zeros((0, 0))), "too_few_occasions"),
        (histories_of(np.zeros((0, 5))), "too_few_occasions"),
        (typed("1 5 5"), "too_few_occasions"),
        (typed("11 20 20; 10 9 9; 01 7 7"), "too_few_occasions"),
        (typed("1001 20 20; 1000 9 9"), "too_few_occasions"),
        (typed("100 9 9; 010 9 9; 001 9 9"), "no_recaptures"),
        (typed("100 -9 0; 010 -9 0; 001 -9 0"), "no_recaptures"),
        (typed("111 1 0"), "too_few_releases"),
    ],
)
def test_data_that_allow_no_fit_give_a_status_and_a_reason(histories, status):
    result = analyse_open(histories)
    assert (result["status"], result["reason"]["code"]) == (status, f"open_{status}")
    assert result["cjs"]["models"] == result["link_barker"]["models"] == {}
    assert open_sentence(result, ENGLISH) == result["reason"]["message"]


@pytest.mark.parametrize("text", ["11111 30 30", "1111111 1 0"])
def test_animals_always_caught_give_boundaries_without_errors(text):
    result = analyse_open(typed(text))
    for name, average in averages_of(result):
        assert set(average["status"]) == {"boundary"}
        assert set(average["se"]) == set(average["lcl"]) == {None}
        assert average["estimate"][1] == pytest.approx(0 if name == "f" else 1, abs=0.001)
    assert "cannot give" in open_sentence(result, ENGLISH)


def test_model_with_too_many_parameters_for_its_sample_gets_no_weight():
    result = analyse_open(typed("1101 1 0; 0110 0 1; 1000 1 0"))
    largest = result["cjs"]["models"]["phi(t) p(t)"]
    assert (largest["AICc"], largest["delta_AICc"], largest["weight"]) == (None, None, 0)
    assert warnings_of(result) == {"open_few_recaptured": {"count": 2}}


def test_survival_on_either_side_of_an_empty_occasion_is_confounded():
    caught = STUDY.caught & [True, True, False, True, True]
    result = analyse_open(histories_of(caught[caught.any(axis=1)]))
    model = result["cjs"]["models"]["phi(t) p(t)"]
    assert model["phi"]["female"]["status"] == ["ok", "confounded", "confounded", "confounded"]
    assert result["cjs"]["models"]["phi(.) p(t)"]["p"]["female"]["status"][1] == "boundary"
    assert warnings_of(result)["open_empty_occasions"] == {"occasions": "3"}


def test_interval_before_any_release_costs_no_parameter_and_has_no_estimate(plain):
    late = histories_of(np.pad(STUDY.caught, [(0, 0), (1, 0)]), STUDY.group)
    found, expected = (r["cjs"]["models"]["phi(t) p(.)"] for r in (analyse_open(late), plain))
    assert (found["K"], found["AICc"]) == (expected["K"], pytest.approx(expected["AICc"]))
    assert found["phi"]["male"]["estimate"][0] is None


def test_value_that_only_rejected_models_can_estimate_is_withheld():
    caught = simulated(1, 6000, [1, 1, 1, 1]).caught
    thinned = caught & (np.random.default_rng(0).random(caught.shape) < [1, 1, 0.4, 1, 0.7])
    thinned[::2, 2:] &= ~thinned[::2, :2].any(axis=1, keepdims=True)
    result = analyse_open(histories_of(thinned[thinned.any(axis=1)]))
    phi = result["cjs"]["model_average"]["phi"]["female"]
    assert phi["status"] == ["ok", "ok", "ok", "confounded"]
    assert (phi["estimate"][-1], phi["weight_excluded"][-1]) == (None, pytest.approx(1))


def test_one_group_has_the_six_models_without_sex(plain):
    result = analyse_open(dataclasses.replace(STUDY, group=np.ones(200, int)))
    assert result["groups"] == ["male"]
    assert warnings_of(result) == {"open_empty_group": {"group": "female"}}
    expected = {n: m["neg2logL"] for n, m in plain["cjs"]["models"].items() if "sex" not in n}
    assert {n: m["neg2logL"] for n, m in result["cjs"]["models"].items()} == pytest.approx(expected)


@pytest.mark.parametrize(
    ("known", "groups", "code"),
    [
        (STUDY.group[30:], ["female", "male"], "open_unknown_between"),
        ([0] * 170, ["all"], "open_unknown_pooled"),
        ([], ["all"], "open_unknown_pooled"),
    ],
)
def test_animals_of_unknown_sex_are_kept_and_announced(plain, known, groups, code):
    unknown = 200 - len(known)
    result = analyse_open(histories_of(STUDY.caught, [*[-1] * unknown, *known]))
    assert (result["groups"], warnings_of(result)[code]) == (groups, {"count": unknown})
    for key in ("neg2logL", "AICc"):
        assert result["cjs"]["models"][SIMPLEST][key] == pytest.approx(
            plain["cjs"]["models"][SIMPLEST][key]
        )


def test_groups_that_differ_in_everything_fit_as_separate_studies():
    group = np.arange(200) % 3
    together = analyse_open(histories_of(STUDY.caught, group, groups=("a", "b", "c")))
    apart = [analyse_open(histories_of(STUDY.caught[group == one])) for one in range(3)]
    model = together["cjs"]["models"]["phi(sex) p(sex)"]
    assert model["K"] == 6
    assert model["neg2logL"] == pytest.approx(
        sum(r["cjs"]["models"][SIMPLEST]["neg2logL"] for r in apart)
    )


def test_animals_not_released_are_not_counted_as_deaths():
    result = analyse_open(typed("1111 8 0; 1100 -8 0; 1000 4 0"))
    assert (result["losses"], result["cjs"]["effective_sample_size"]) == (8, 36)
    phi = result["cjs"]["models"][SIMPLEST]["phi"]["female"]
    assert phi["estimate"][0] == pytest.approx(32 / 36, abs=1e-5)


@pytest.mark.parametrize("length", [1 / 12, 365])
def test_unit_of_time_changes_no_fit_and_makes_no_boundary(plain, length):
    result = analyse_open(STUDY, [length] * 4)
    for family, name in (("cjs", "phi(t) p(sex)"), ("link_barker", "phi(t) p(.) f(t)")):
        found, expected = (r[family]["models"][name] for r in (result, plain))
        assert found["neg2logL"] == pytest.approx(expected["neg2logL"])
        assert found["regular"] == expected["regular"] is True
    growth = np.array(found["lambda"]["estimate"]) ** length
    assert growth.tolist() == pytest.approx(expected["lambda"]["estimate"], abs=1e-4)


def test_c_hat_scales_the_likelihood_and_the_variances(plain):
    result = analyse_open(STUDY, c_hat=2.25)
    found, before = (r["cjs"]["models"][SIMPLEST] for r in (result, plain))
    penalty = 4 + 12 / (result["cjs"]["effective_sample_size"] - 3)
    assert result["criterion"] == "QAICc"
    assert found["AICc"] == pytest.approx(before["neg2logL"] / 2.25 + penalty)
    assert found["p"]["male"]["se"][0] == pytest.approx(1.5 * before["p"]["male"]["se"][0])


def test_c_hat_below_one_is_raised_to_one(plain):
    result = analyse_open(STUDY, c_hat=0.961)
    assert (result["c_hat"], result["cjs"]) == (1, plain["cjs"])
    assert "open_c_hat_raised" in warnings_of(result)


def test_order_of_the_animals_changes_nothing(plain):
    assert analyse_open(histories_of(STUDY.caught[::-1], STUDY.group[::-1])) == plain


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((STUDY, [1, 1]), "4 in all, not 2"),
        ((STUDY, [1, 0, 1, 1]), "and 0 is not"),
        ((STUDY, [1, float("nan"), 1, 1]), "and nan is not"),
        ((STUDY, [0.01] * 4), "smaller unit of time"),
        ((STUDY, None, float("nan")), "must be a number above 0"),
        ((STUDY, None, -1), "must be a number above 0"),
        ((histories_of(np.ones((2, 121))),), "121 occasions, and the open models take at most 120"),
        ((histories_of(np.ones((9, 4)), range(9), groups=tuple("abcdefghi")),), "9 groups"),
        ((histories_of(np.ones((2, 4)), [0, 1], groups=("a", "total")),), "another name"),
    ],
)
def test_unusable_input_is_refused_with_its_cause(arguments, words):
    with pytest.raises(InputError, match=words):
        analyse_open(*arguments)


@st.composite
def sparse_studies(draw):
    generator = np.random.default_rng(draw(st.integers(0, 10_000)))
    occasions, animals = generator.integers(3, 7), generator.choice([1, 3, 8, 30])
    caught = generator.random((animals, occasions)) < generator.choice(
        [0, 0.2, 0.5, 0.9, 1], occasions
    )
    caught = caught[caught.any(axis=1)]
    group = generator.integers(-1, 2, len(caught))
    lost = generator.random(len(caught)) < generator.choice([0, 0.3, 1])
    intervals = generator.choice([0.5, 1, 1, 7], occasions - 1) * generator.choice([0.1, 1, 365])
    return histories_of(caught, group, lost), intervals.tolist()


@settings(max_examples=20, deadline=None, derandomize=True, database=None)
@given(sparse_studies())
def test_any_sparse_study_gives_plain_json_and_no_false_precision(study):
    result = analyse_open(*study)
    assert json.loads(json.dumps(result, allow_nan=False)) == result
    assert open_sections(result, Translator("fr"))
    if result["status"] != "ok":
        return
    for family in ("cjs", "link_barker"):
        assert sum(model["weight"] for model in result[family]["models"].values()) == pytest.approx(
            1
        )
    for name, average in averages_of(result):
        for status, estimate, lower, upper in zip(
            *(average[key] for key in ("status", "estimate", "lcl", "ucl")), strict=True
        ):
            assert (estimate is None) == (status == "confounded")
            assert (lower is None) == (status != "ok")
            if status == "ok" and name == "p":
                assert 0 <= lower < estimate < upper <= 1
                assert upper - lower > 0.05
