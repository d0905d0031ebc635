import json
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import settings as hypothesis_settings
from hypothesis import strategies as st

from fieldtally_core.cages.protocol import PROTOCOL
from fieldtally_core.cages.rule.series import lifting_order
from fieldtally_core.cages.rule.tally import MAX_LISTED, CageTally
from fieldtally_core.records.ledger import Ledger
from fieldtally_core.reporting.language import LANGUAGES, Translator
from tests.core.cages.studies import (
    ROOT,
    check,
    counts,
    logger_file,
    placing,
    record,
    result,
    steady,
    study,
)

VECTORS = json.loads((ROOT / "shared/contract/vectors/cage_series.json").read_text("utf-8"))


def flags_of(*records):
    flags = list(CageTally.of(study(), records).flags())
    return [[problem.code for about, problem in flags if about == one.id] for one in records]


@pytest.mark.parametrize("case", VECTORS["orders"])
def test_lifting_order_is_the_tablets(case):
    assert lifting_order(case["seed"], case["site"], case["series"], case["cages"]) == case["order"]


def test_every_order_of_lifting_is_as_likely():
    orders = Counter(tuple(lifting_order(7, "T", str(series), 4)) for series in range(12_000))
    chi_square = sum((count - 500) ** 2 / 500 for count in orders.values())
    assert len(orders) == 24
    assert chi_square < 49.7  # The 99.9th percentile, with 23 degrees of freedom.


@pytest.mark.parametrize("case", VECTORS["cases"], ids=lambda case: case["name"])
def test_advice_is_the_tablets(case):
    made = {"recorded_at": "2026-06-15T09:12:00+03:00"}
    records = [PROTOCOL.parse(one | made) for one in case["records"]]
    for order in (records, records[::-1]):
        decision = CageTally.of(study(**VECTORS["settings"]), order).decide()
        assert {name: decision[name] for name in ("status", "series")} == case["decision"]


def test_study_goes_on_while_any_series_does():
    moulted = [check(cage, found=counts(0, 0, 0, 30, 0)) for cage in (1, 2)]
    decision = CageTally.of(
        study(), [placing(), *moulted, placing("2010-07-01", series="2")]
    ).decide()
    assert (decision["status"], decision["running"], decision["stopped"]) == ("continue", 1, 1)


def test_decision_of_a_huge_study_lists_the_series_due_first():
    records = [placing(series=str(n)) for n in range(MAX_LISTED)]
    decision = CageTally.of(study(), [*records, placing("2010-05-01", series="z")]).decide()
    assert (decision["running"], len(decision["series"])) == (MAX_LISTED + 1, MAX_LISTED)
    assert decision["series"][0]["series"] == "z"


def test_sound_records_raise_no_flag():
    assert flags_of(placing(), check(), result(), logger_file(steady(15, 3).export())) == [[]] * 4


def test_zeros_are_flagged_unless_the_check_says_why():
    zeros = counts(0, 0, 0, 0, 0)
    lost = check(2, found={**zeros, "nothing_found": "lost"})
    assert flags_of(placing(), check(found=zeros), lost) == [[], ["nothing_found_unconfirmed"], []]


def test_lost_cage_has_no_rates_and_is_left_out_of_the_fit():
    lost = check(found={**counts(0, 0, 0, 0, 0), "nothing_found": "destroyed"})
    (cage,) = PROTOCOL.estimate(study(), [placing(), lost])["cages"]
    assert (cage["left_out"], cage["loss_rate"]) == ("lost", None)


def test_incubator_results_that_add_up_over_weeks_are_not_flagged():
    first, fuller = result(moulted=10, dead=1), result(day="2010-07-27", moulted=25, dead=3)
    assert flags_of(placing(), check(), first, fuller) == [[]] * 4


def test_site_spelt_another_way_is_the_registers():
    records = [placing(site="t"), check(site="Ｔ"), logger_file(steady(15, 30).export(), "t")]
    found = PROTOCOL.estimate(study(), records)
    assert flags_of(*records) == [[]] * 3
    assert [(cage["site"], cage["left_out"]) for cage in found["cages"]] == [("T", None)]
    assert found["series"][0]["moult"]


def test_study_of_release_1_stops_at_ten_ticks_and_a_later_series_is_new_work():
    old = study()
    del old.settings["stop_ticks"]
    ended = [placing(), *(check(cage, found=counts(0, 0, 0, 10, 0)) for cage in (1, 2))]
    before = CageTally.of(old, ended).decide()
    after = CageTally.of(old, [*ended, placing("2011-06-01", series="2")]).decide()
    assert (before["status"], after["status"]) == ("stop", "continue")
    assert before["scope"] != after["scope"]


def test_flags_of_records_that_came_first_clear_by_themselves():
    assert flags_of(result()) == [["incubator_check_unknown"]]
    assert flags_of(result(), check()) == [[], ["series_unknown"]]
    assert flags_of(result(), check(), placing()) == [[], [], []]


@pytest.mark.parametrize(
    ("odd", "code"),
    [
        (check(day="2010-06-23"), "cage_lifted_twice"),
        (check(5), "cage_not_in_series"),
        (check(2, "2010-06-01"), "checked_before_placing"),
        (check(2, found=counts(31, 0, 0, 0, 0, placed=31)), "more_placed_than_series"),
        (placing(), "series_placed_twice"),
        (placing(series="2"), "series_share_a_day"),
        (placing(site="X"), "cage_site_unknown"),
        (result(moulted=26), "more_than_incubated"),
        (result(moulted=0, dead=9, incubator_dead_immobile=9), "more_than_incubated"),
        (result(day="2010-06-21"), "incubator_before_check"),
    ],
)
def test_odd_record_is_flagged(odd, code):
    assert flags_of(placing(), check(), odd)[-1] == [code]


def test_second_incubator_result_flags_both():
    assert flags_of(placing(), check(), result(), result())[2:] == [["incubator_twice"]] * 2


def test_result_is_flagged_once_it_cannot_follow_its_check():
    first = check(1)
    moved = check(2, supersedes=first.id)
    moved_again = check(3, supersedes=moved.id)
    outcome, true_first_cage = result(1, check_id=first.id), check(1, "2010-07-13")
    assert flags_of(placing(), true_first_cage, moved, outcome)[-1] == []
    assert flags_of(placing(), true_first_cage, moved_again, outcome)[-1] == ["incubator_adrift"]
    assert flags_of(placing(), moved_again, outcome)[-1] == ["incubator_check_unknown"]


def test_logger_file_is_looked_at_for_the_first_list_of_flags_only(monkeypatch):
    tally = CageTally.of(study(), [logger_file(steady(70, 1).export())])
    list(tally.flags())
    monkeypatch.delattr("fieldtally_core.cages.checks.warnings_about")
    assert [problem.code for _, problem in tally.flags()] == ["logger_implausible"]


IDS = [f"00000000-0000-4000-8000-{n:012}" for n in range(14)]
DAYS = st.sampled_from(["1000-01-01", "2010-06-01", "2010-06-03", "2010-06-05", "2999-12-31"])
FEW = st.integers(0, 2)
SERIES = {"site": st.sampled_from(["T", "T", "X"]), "series": st.sampled_from(["1", "1", "2"])}
CAGE = {**SERIES, "cage": st.integers(1, 2)}
FILES = [logger_file(steady(celsius, days).export()).data for celsius, days in ((15, 6), (20, 1))]
DATA = {
    "cage_series": st.fixed_dictionaries(
        {**SERIES, "cages": st.integers(1, 3), "nymphs_per_cage": st.integers(9, 10)}
    ),
    "cage_check": st.fixed_dictionaries({**CAGE, **counts(*[FEW] * 5, placed=st.just(10))}),
    "incubator_result": st.fixed_dictionaries(
        {**CAGE, "incubator_moulted": FEW, "incubator_dead": FEW},
        optional={"check_id": st.sampled_from(IDS), "incubator_dead_immobile": st.just(0)},
    ),
    "logger_file": st.sampled_from(FILES),
}


@st.composite
def record_sets(draw):
    records = []
    for own in IDS[: draw(st.integers(0, len(IDS)))]:
        kind = draw(st.sampled_from([*DATA, "cage_check", "incubator_result"]))
        earlier = draw(st.none() | st.sampled_from([other for other in IDS if other != own]))
        records.append(record(kind, draw(DAYS), draw(DATA[kind]), id=own, supersedes=earlier))
    return records


def answers(tally):
    return tally.decide(), list(tally.flags()), tally.cages()


@hypothesis_settings(max_examples=80, deadline=None)
@given(record_sets(), st.data())
def test_any_order_or_repetition_of_records_gives_the_same_answers(records, data):
    ledger, tally = Ledger(), CageTally(study())
    for arrival in data.draw(st.permutations(records * 2)):
        shift = ledger.add(arrival)
        for left in shift.left:
            tally.remove(left)
        for entered in shift.entered:
            tally.add(entered)
        assert tally.decide() == CageTally.of(study(), ledger.counting.values()).decide()
    counting = [one for one in records if one.id in ledger.counting]
    assert answers(tally) == answers(CageTally.of(study(), counting))


@hypothesis_settings(max_examples=80, deadline=None)
@given(record_sets(), st.data())
def test_removing_records_undoes_adding_them(records, data):
    tally, kept = CageTally.of(study(), records), data.draw(st.permutations(records))
    tally.decide()
    while kept:
        tally.remove(kept.pop())
        assert answers(tally) == answers(CageTally.of(study(), kept))


@hypothesis_settings(max_examples=40, deadline=None)
@given(record_sets(), st.sampled_from(LANGUAGES))
def test_no_set_of_valid_records_fails_to_be_estimated_or_shown(records, language):
    t, tally = Translator(language), CageTally.of(study(), records)
    estimates = json.loads(json.dumps(PROTOCOL.estimate(study(), records), allow_nan=False))
    assert len(estimates["cages"]) == sum(one.kind == "cage_check" for one in records)
    assert PROTOCOL.present(study(), tally.decide(), estimates, t).headline
    assert all(problem.message(t) for _, problem in tally.flags())
