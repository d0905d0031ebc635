import json
from dataclasses import replace

import pytest
from hypothesis import given, settings, strategies

from fieldtally_core.protocol import Study
from fieldtally_core.records.fields import load
from fieldtally_core.records.problems import InputError
from fieldtally_core.registry import protocol_named
from fieldtally_core.reporting.language import ENGLISH, Translator
from fieldtally_core.reporting.plotting import render
from fieldtally_core.sentinel import Count, Season, sensitivities
from fieldtally_core.sentinel.rule import SentinelTally
from tests.core.herds.surveys import count, exclusion, unexamined

PROTOCOL = protocol_named("sentinel")
MAY_JUNE = load(PROTOCOL.settings_schema, {"first_month": 5, "last_month": 6})
REGISTER = [{"herd": "a", "village": "Séno"}, {"herd": "b", "village": ""}]
STUDY = Study("witnesses", "Witnesses", "sentinel", MAY_JUNE, REGISTER, {})


def year_of(year, *patterns):
    """One herd a pattern, such as `AP`: clean in May, infested in June. `?` is no count."""
    return [
        count(herd, int(letter == "P"), day=f"{year}-0{month}-15")
        for herd, pattern in zip("ab", patterns, strict=False)
        for month, letter in enumerate(pattern, 5)
        if letter != "?"
    ]


def tally_of(records):
    return SentinelTally.of(STUDY, records)


@pytest.mark.parametrize(
    ("records", "status", "scope", "due"),
    [
        ([], "continue", None, [2, 2]),
        (year_of(2026, "AP", "A?"), "continue", 2026, [0, 1]),
        (year_of(2026, "AP", "AA"), "stop", 2026, [0, 0]),
        ([*year_of(2026, "AP", "A?"), unexamined("b")], "stop", 2026, [0, 0]),
        ([*year_of(2026, "AP", "A?"), exclusion("b")], "stop", 2026, [0, 0]),
        ([*year_of(2026, "AP", "A?"), count("a"), count("z")], "continue", 2026, [0, 1]),
        ([*year_of(2025, "AP", "AA"), count("a")], "continue", 2026, [2, 1]),
        ([*year_of(2025, "AP", "AA"), count("a", day="2026-03-01")], "stop", 2025, [0, 0]),
    ],
)
def test_season_stops_when_every_herd_has_had_every_visit(records, status, scope, due):
    decision = tally_of(records).decide()
    assert (decision["status"], decision["scope"]) == (status, scope)
    assert [month["herds"] for month in decision["due"]] == due


herds = strategies.sampled_from("abz")
days = strategies.sampled_from(["2025-05-01", "2026-05-01", "2026-06-01", "2026-09-01"])
some_records = strategies.lists(
    strategies.builds(count, herds, strategies.integers(0, 1), day=days) | herds.map(exclusion)
)


@settings(max_examples=60, deadline=None, derandomize=True)
@given(some_records, some_records)
def test_decision_and_flags_depend_on_the_set_of_records_alone(kept, withdrawn):
    tally, fresh = tally_of(withdrawn + kept[::-1]), tally_of(kept)
    for record in withdrawn:
        tally.remove(record)
    assert (tally.decide(), list(tally.flags())) == (fresh.decide(), list(fresh.flags()))


def test_counts_of_different_months_are_no_repeat_but_other_oddities_are_flagged():
    assert not list(tally_of(year_of(2026, "AP")).flags())
    odd = [count("a"), count("a", 1), count("z"), count("b", day="2026-09-01")]
    flags = dict(tally_of(odd).flags())
    assert [flags[record.id].code for record in odd] == [
        "herd_counts_disagree",
        "herd_counts_disagree",
        "herd_not_in_register",
        "sentinel_outside_season",
    ]
    assert "2026-09-01" in flags[odd[3].id].message()


def test_only_complete_herds_first_counts_and_years_with_infestation_are_used():
    records = [
        *year_of(2023, "AA", "AA"),
        *year_of(2024, "AP", "P?"),
        count("a", 1, day="2024-05-20"),
        *year_of(2025, "PP", "AP"),
        count("z", 1, day="2025-05-01"),
        count("z", 0, day="2025-06-01"),
    ]
    found = PROTOCOL.estimate(STUDY, records)
    assert found["periods"][0] == {
        "months": [5],
        "by_year": {"2023": None, "2024": 0, "2025": 0.5},
        "mean": 0.25,
        "half_width": pytest.approx(0.5),
        "points_per_cost": pytest.approx(250 / 150),
    }
    assert (found["best"], found["sensitivity"]) == ([6], 1)
    assert found["years"][1] == {"year": 2024, "herds": 1, "infested": 1, "incomplete": 1}
    assert found["unused_counts"] == {"outside_season": 0, "repeated": 1}


@pytest.mark.parametrize(
    ("records", "reason", "variance_reason", "sensitivity"),
    [
        ([], "no_complete_herd", "too_few_years", None),
        (year_of(2026, "AA", "P?"), "no_infested_herd", "too_few_years", None),
        (year_of(2026, "AP", "PA"), "one_year", "too_few_years", 0.5),
        (year_of(2025, "AP") + year_of(2026, "AP"), None, "no_residual", 1),
    ],
)
def test_what_the_counts_cannot_support_is_withheld(records, reason, variance_reason, sensitivity):
    found = json.loads(json.dumps(PROTOCOL.estimate(STUDY, records), allow_nan=False))
    assert (found["reason"], found["sensitivity"]) == (reason, sensitivity)
    assert (found["anova"]["month"]["f"], found["anova"]["reason"]) == (None, variance_reason)
    for t in (ENGLISH, Translator("fr")):
        document = PROTOCOL.present(STUDY, tally_of(records).decide(), found, t)
        assert t(f"sentinel.reason.{reason or variance_reason}") in [
            getattr(block, "text", "") for section in document.sections for block in section.blocks
        ]
    assert [b"<svg" in render(plot, "svg") for plot in document.plots()] == [True] * bool(
        sensitivity
    )


def test_season_may_span_the_new_year():
    season = Season.of({"first_month": 12, "last_month": 1})
    found = sensitivities(season, [Count("2026-01-10", "a", True), Count("2025-12-10", "a", False)])
    assert [(one["months"], one["by_year"]) for one in found["periods"]] == [
        ([12], {"2025": 0}),
        ([1], {"2025": 1}),
    ]


def test_season_of_one_month_and_herd_listed_twice_are_refused():
    with pytest.raises(InputError, match="at least two months"):
        Season.of({"last_month": 4})
    with pytest.raises(InputError, match="twice"):
        PROTOCOL.lay_out(MAY_JUNE, REGISTER * 2)


def test_tablets_get_the_register_and_share_out_its_villages():
    study = replace(STUDY, design=PROTOCOL.lay_out(MAY_JUNE, REGISTER))
    assert (PROTOCOL.kit(study), PROTOCOL.areas(study)) == ({"draws": REGISTER}, ["Séno"])


def test_best_is_one_month_even_where_three_are_as_good_for_their_cost():
    counts = [
        Count(f"2026-0{month}-15", f"found in {found}", month == found)
        for found in (4, 5, 6)
        for month in (4, 5, 6, 7)
    ]
    found = sensitivities(Season.of({}), counts)
    assert (found["best"], found["sensitivity"]) == ([4], pytest.approx(1 / 3))
